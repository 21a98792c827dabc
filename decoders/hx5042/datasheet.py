"""The HX5042's commands and configuration register."""

MAX_CLOCK_HZ = 30000000  # printed as "30HZ"
OUTPUTS = 16
PWM_CYCLE = 65536  # GCLK periods
CURRENT_VOLTS = 9  # "Current gain adjustment": I = 9 V x gain / Rext
CURRENT_MA = (2, 45)

# Section 10, "Control commands": the lower of the two LE lengths, name, title, abbreviation.
_COMMANDS = (
    (0, "data-latch", "Data latch", "D"),
    (2, "global-latch", "Global latch", "G"),
    (4, "read-config", "Read configuration", "RD"),
    (10, "write-config", "Write configuration", "WR"),
    (12, "reset-pwm", "Reset PWM counter", "RST"),
    (14, "enable-write", "Enable write", "EN"),
)
COMMANDS = {row[0] + extra: row[1:] for row in _COMMANDS for extra in (0, 1)}
UNKNOWN_COMMAND = ("unknown", "Unknown command", "?")

# "Status register definition"
LOAD_16_PLUS_1 = 1 << 15
PWM_RESET_ALLOWED = 1 << 11
MANUAL_SYNC = 1 << 10
RESERVED = 0x700F

# The data latches before a global latch, with LOAD_16_PLUS_1 set and clear. When it is clear, the
# global latch carries the word for OUT0.
LATCHES_16_PLUS_1 = 16
LATCHES_15_PLUS_1 = 15


def gain(config: int) -> float:
    high_current, code = config >> 9 & 1, config >> 4 & 31
    return (3 * code + 32) / (65 if high_current else 260)


def current_ma(config: int, rext: float) -> "float | None":
    return CURRENT_VOLTS * 1000 * gain(config) / rext if rext else None


def fields(config: int, rext: float) -> "list[tuple[int, int, str, str]]":
    """(highest bit, lowest bit, long text, short text) for each field."""
    load = "16+1" if config & LOAD_16_PLUS_1 else "15+1"
    reset = "allowed" if config & PWM_RESET_ALLOWED else "off"
    sync = "manual" if config & MANUAL_SYNC else "auto"
    strength = "Gain %.3f" % gain(config)
    if rext:
        strength += ", %.3g mA" % (current_ma(config, rext) or 0)
    return [
        (15, 15, "Load " + load, load),
        (14, 12, "Reserved %d" % (config >> 12 & 7), "-"),
        (11, 11, "PWM reset " + reset, "R%d" % (config >> 11 & 1)),
        (10, 10, "Sync " + sync, sync[0].upper()),
        (9, 4, strength, "%.3f" % gain(config)),
        (3, 0, "Reserved %d" % (config & 15), "-"),
    ]
