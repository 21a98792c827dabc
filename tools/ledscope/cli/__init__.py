"""The `ledscope` command: a module for each command, with its arguments and its printing."""

from .main import main

__all__ = ["main"]
