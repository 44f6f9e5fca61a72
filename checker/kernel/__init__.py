"""The trusted kernel: the proof state, and the only code that may change it. It does no I/O.

Read `boxes` first, for how a clause is represented, and then `state`, for the invariant that every
step keeps. `apply` maps each step to its rule. A rule is a function named as in the certificate
format, which either changes the state or raises `Refused`.

docs/certificate.md defines the steps, and docs/trust.md argues that each one is sound.
"""
