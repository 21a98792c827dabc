"""The LN5924's limits, from "Electrical characteristics"."""

FULL_CURRENT_MA = 20
LEVELS = 16  # N pulses set (16 - N) / 16 of the full current
PULSE_US = (5, 30)  # T_LOW and T_HIGH
TIMEOUT_US = (40, 200)  # T_OFF and T_EOP, from the quickest chip to the slowest
TYPICAL_TIMEOUT_US = 120
MAX_PWM_HZ = 1000


def current_ma(code: "int | None") -> "float | None":
    return None if code is None else (LEVELS - code) / LEVELS * FULL_CURRENT_MA


def describe(code: "int | None") -> str:
    if code is None or code >= LEVELS:
        return "an unknown level"
    return "code %d (%g mA)" % (code, current_ma(code) or 0)
