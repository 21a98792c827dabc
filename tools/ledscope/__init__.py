"""Decode captures of LED driver buses, and compare them with golden files.

    for event in ledscope.decode("capture.sr", chip="hx5042"): ...
    ledscope.assert_same("firmware.vcd", "golden.expected.jsonl")

The reference model, which writes golden traces, is `ledscope.model`.
"""

from typing import TYPE_CHECKING, Any

from .errors import ChannelError, FileError, LedscopeError, ModelError, OptionError

if TYPE_CHECKING:
    from .results.comparison import Difference, assert_same, diff
    from .surveying.decoding import decode

__version__ = "1.0.0"
__all__ = [
    "ChannelError",
    "Difference",
    "FileError",
    "LedscopeError",
    "ModelError",
    "OptionError",
    "assert_same",
    "decode",
    "diff",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that `ledscope --help` does not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .results import comparison
    from .surveying import decoding

    return decoding.decode if name == "decode" else getattr(comparison, name)
