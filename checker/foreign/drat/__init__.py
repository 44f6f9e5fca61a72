"""The elaborator: finds the hints that turn a DRAT proof into a trimmed LRAT proof.

It is not trusted. It gives no verdict, and `checker.clausal` judges every step that it proposes.
Its compiled modules keep their bounds checks, so a fault cannot reach that checker's memory.
"""
