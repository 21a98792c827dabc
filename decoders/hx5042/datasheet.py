"""The HX5042's commands and configuration register."""

MAX_CLOCK_HZ = 30000000  # printed as "30HZ"
OUTPUTS = 16
WORD_BITS = 16  # of a gray value, and of the configuration
PWM_CYCLE = 65536  # GCLK periods
CURRENT_VOLTS = 9  # "Current gain adjustment": I = 9 V x gain / Rext
CURRENT_MA = (2, 45)


class Command:
    """`name` goes into events, and the other two into annotations."""

    def __init__(self, name: str, title: str, abbreviation: str) -> None:
        self.name = name
        self.title = title
        self.abbreviation = abbreviation


DATA_LATCH = Command("data-latch", "Data latch", "D")
GLOBAL_LATCH = Command("global-latch", "Global latch", "G")
READ_CONFIG = Command("read-config", "Read configuration", "RD")
WRITE_CONFIG = Command("write-config", "Write configuration", "WR")
RESET_PWM = Command("reset-pwm", "Reset PWM counter", "RST")
ENABLE_WRITE = Command("enable-write", "Enable write", "EN")
UNKNOWN_COMMAND = Command("unknown", "Unknown command", "?")

# Section 10, "Control commands". Each has two LE lengths.
_LE_LENGTHS = (
    (DATA_LATCH, (0, 1)),
    (GLOBAL_LATCH, (2, 3)),
    (READ_CONFIG, (4, 5)),
    (WRITE_CONFIG, (10, 11)),
    (RESET_PWM, (12, 13)),
    (ENABLE_WRITE, (14, 15)),
)
COMMANDS = {length: command for command, lengths in _LE_LENGTHS for length in lengths}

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
    """By "Current gain adjustment": bit 9 picks the range, and bits 8 to 4 the step."""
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
