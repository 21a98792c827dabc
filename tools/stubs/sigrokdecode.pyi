"""Types of the module that a sigrok host provides, as far as the decoders use it."""

from typing import Any

OUTPUT_ANN: int
OUTPUT_PYTHON: int
OUTPUT_BINARY: int
SRD_CONF_SAMPLERATE: int

# For annotating a subclass's `options`, in code that cannot import `typing`.
Options = Any

class Decoder:
    samplenum: int
    matched: tuple[bool, ...]
    options: Any  # declarations on the class; the host puts a dict of values on the instance
    annotations: tuple[tuple[str, str], ...]
    binary: tuple[tuple[str, str], ...]
    def register(self, output_type: int) -> int: ...
    def put(self, ss: int, es: int, output: int, data: Any) -> None: ...
    def wait(self, conditions: Any = ...) -> tuple[int, ...]: ...
    def has_channel(self, index: int) -> bool: ...
