"""The `ledscope` command: a module for each command, with its arguments and its printing.

Every run imports every command, so each imports what does its work inside its functions.
That keeps NumPy, Pillow and pydantic out of `ledscope --help`.
"""

from .main import main

__all__ = ["main"]
