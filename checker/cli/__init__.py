"""The `check` command, and what all commands share: errors, output and progress."""
