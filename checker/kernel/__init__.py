"""The trusted kernel: the proof state, and the only code that may change it. It does no I/O."""
