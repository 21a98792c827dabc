"""The errors that ledscope raises on purpose. Each message is one line that names the cause."""


class LedscopeError(Exception):
    """Base class. The command prints the message and exits with status 2."""


class ModelError(LedscopeError, ValueError):
    """A scenario, or a call of the reference model, asks for something impossible."""


class FileError(LedscopeError):
    """A file cannot be read or written."""
