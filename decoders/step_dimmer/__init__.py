# This decoder is part of ledscope.
# SPDX-License-Identifier: GPL-2.0-or-later
"""
The AW9364 and KTD253 drive backlight LEDs and have one control pin. Enabling gives full current, \
each low pulse steps down from the present level, and the step after the lowest wraps to full. A \
long low shuts the chip down. Shows the steps, the level, and what is wrong.

Wiring: probe CTRL (EN on the AW9364).

Sample rate: 4 MHz or more for the AW9364, 10 MHz for the KTD253. A missed pulse puts every later \
level off by one.

Options: the chip sets the number of steps and the times.

Limits: the level is unknown until a shutdown has been seen, so capture from power-up. The \
KTD253's times are a driver's waits and give only warnings, and its current in mA is not known.
"""

from .pd import Decoder

__all__ = ["Decoder"]
