# This decoder is part of ledscope.
# SPDX-License-Identifier: GPL-2.0-or-later
"""
The clock, data and latch bus of LED drivers such as the RU5024, CYT5024 and TC5020, and of \
HUB75, HUB12 and HUB08 panels. Shows the word for each chip, the outputs that are on, and what \
is wrong. Stack HX5042, LE commands or LED panel on it.

Wiring: probe CLK, LE and SDI (R1 on a panel) at the first chip. OE, the other colour lanes and \
the row lines are optional. Assign GCLK to the channel "PWM", and SDO of the last chip to \
"MISO".

Sample rate: at least 4 times the clock. Proving a 10 ns setup time takes 200 MHz; a note says \
when the rate is too low to judge a limit.

Options: name the chip to check its datasheet timing. The chain length is inferred unless given. \
Rext gives the current. The glitch filter drops short pulses on CLK and LE, and is slow.

Limits: chip 0 is nearest the controller. A transfer keeps its last 65536 clocks. Bits shifted \
before the capture began are unknown.
"""

from .pd import Decoder

__all__ = ["Decoder"]
