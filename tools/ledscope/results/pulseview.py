"""PulseView's session setup files (.pvs), which are Qt settings in INI form."""

import re
import struct
from collections.abc import Mapping, Sequence

from ..engine.layers import Layer


def _text(value: str) -> str:
    if re.fullmatch(r"[\w#.\[\]]+", value, re.ASCII):
        return value
    value = "@" + value if value.startswith("@") else value
    units = struct.iter_unpack("<H", value.encode("utf-16-le"))
    return '"' + "".join(f"\\x{unit:x}" for (unit,) in units) + '"'


def _variant(value: str | int) -> tuple[str, str]:
    """A GVariant's type and bytes."""
    if isinstance(value, str):
        kind, data = "s", value.encode() + b"\0"
    else:
        kind, data = "x", struct.pack("<q", value)
    return kind, "@ByteArray(" + "".join(f"\\x{byte:x}" for byte in data) + ")"


def setup(
    layers: Sequence[Layer], pins: Sequence[str], signals: Mapping[str, str], scale: float
) -> str:
    """`signals` maps pins to signal names. `scale` is in seconds a pixel."""
    lines = ["[General]", "decode_signals=1", "views=1", "", "[decode_signal0]"]
    lines += [f"name={layers[-1].decoder}", "enabled=true", f"decoders={len(layers)}"]
    for number, layer in enumerate(layers):
        prefix = f"decoder{number}\\"
        lines += [f"{prefix}id={layer.decoder}", f"{prefix}options={len(layer.options)}"]
        for index, (name, value) in enumerate(layer.options.items()):
            kind, data = _variant(value)
            option = f"{prefix}option{index}\\"
            lines += [f"{option}name={name}", f"{option}type={kind}", f"{option}value={data}"]
    lines.append(f"channels={len(pins)}")
    for number, pin in enumerate(pins):
        lines.append(f"channel{number}\\initial_pin_state=2")  # as in the first sample
        if pin in signals:
            lines.append(f"channel{number}\\assigned_signal_name={_text(signals[pin])}")
    return "\n".join([*lines, "", "[view0]", f"scale={scale:.6g}", ""])
