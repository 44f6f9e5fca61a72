"""The `maxcert` command."""

from certify.cli.parser import main

__all__ = ["main"]
