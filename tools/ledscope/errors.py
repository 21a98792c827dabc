"""The errors that ledscope raises on purpose. The first line of each names the cause."""


class LedscopeError(Exception):
    """Base class. The command prints the message and exits with status 2."""


class ModelError(LedscopeError, ValueError):
    """A scenario, or a call of the reference model, asks for something impossible."""


class FileError(LedscopeError):
    """A file cannot be read or written."""


class OptionError(LedscopeError, ValueError):
    """A chip or decoder option makes no sense. Its keyword is in backticks."""


class ChannelError(LedscopeError):
    """The capture's channels cannot be matched to the chip's pins. A list of them follows."""
