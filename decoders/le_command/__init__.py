# This decoder is part of ledscope.
# SPDX-License-Identifier: GPL-2.0-or-later
"""
Panel drivers where the number of clocks while LE is high selects a command: FM6126A and \
ICN2038S, ICN2053 and FM6353, MBI5153, FM6373. Shows each command, the registers, gray data with \
its row and output, and what is wrong. Stack "LED panel" on it for the picture.

Wiring: stack it on "Shift/latch", with chip=generic. Probe CLK, LE and R1, and any other lanes. \
To count GCLK for each row, probe the row lines and assign the panel's OE pin to the channel \
"PWM".

Sample rate: at least 4 times the faster of CLK and GCLK.

Options: chip=unknown lists every LE length with its words, and the known chips that fit. The \
number of rows comes from the register or from VSYNC, unless given.

Limits: all but the MBI5153 are known from open drivers and captures, not from a datasheet, so \
only some register fields are decoded.
"""

from .pd import Decoder

__all__ = ["Decoder"]
