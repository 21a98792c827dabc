# This decoder is part of ledscope.
# SPDX-License-Identifier: GPL-2.0-or-later
"""
Panel drivers where the number of clocks while LE is high selects a command: those of the option \
"chip", such as the FM6126A and ICN2053. Shows each command, the registers, gray data with \
its row and output, and what is wrong. Stack "LED panel" on it for the picture.

Wiring: stack it on "Shift/latch", with chip=generic. Probe CLK, LE and R1, and any other lanes. \
To count GCLK for each row, probe the row lines and assign the panel's OE pin to the channel \
"PWM".

Sample rate: at least 4 times the faster of CLK and GCLK.

Options: chip=unknown lists every LE length with its words, and the known chips that fit. The \
number of rows comes from the register or from VSYNC, unless given. gray_bits overrides the \
chip's gray depth.

Limits: most of these chips are known from open drivers, not from a datasheet, so only some \
register fields are decoded. Data on both clock edges is not decoded.
"""

from .pd import Decoder

__all__ = ["Decoder"]
