"""The command line. Each command is a module here, and imports its heavy libraries only when it runs."""

from frameflow.cli.group import main

__all__ = ["main"]
