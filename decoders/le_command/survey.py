"""The name under which pd.py imports UnknownChip."""

from .unknown_chip import UnknownChip as Survey

__all__ = ["Survey"]
