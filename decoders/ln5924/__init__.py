# This decoder is part of ledscope.
# SPDX-License-Identifier: GPL-2.0-or-later
"""
The LN5924 drives four backlight LEDs and has one control pin. N low pulses set (16-N)/16 of 20 \
mA, a long low shuts it down, and PWM below 1 kHz dims it. Shows the pulses, the level, PWM with \
its mean current, and what is wrong.

Wiring: probe CTRL (EN or CE on some packages).

Sample rate: 1 MHz or more; under 400 kHz a 5 us pulse cannot be judged.

Options: the time-out that ends a burst or shuts down is 120 us in a typical chip, and 40 to 200 \
us in any. A gap in that range is reported with both readings.

Limits: the level is unknown until a whole burst or an enable has been seen, and after 16 pulses \
or more. PWM is recognised from its second period on, from 20 Hz up.
"""

from .pd import Decoder

__all__ = ["Decoder"]
