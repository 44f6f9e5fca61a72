"""What the engines share: the run, the step writer, the order encoding and arrays."""
