"""What each rule means for the LEDs, and its cure. A test keeps docs/findings.md the same."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Advice:
    """Plain text, with decoder options in backticks. It holds for every decoder with the rule."""

    leds: str
    cure: str


ADVICE: dict[str, Advice] = {
    "bad-option": Advice("Nothing is decoded.", "Correct what the text names."),
    "no-sample-rate": Advice("Unknown.", "Save the capture with its rate."),
    "sample-rate": Advice("Unknown.", "Sample at that rate."),
    "clk-rate": Advice("Garbled picture.", "Lower the clock."),
    "clk-width": Advice("Shifted picture.", "Lower the clock, or even out its duty."),
    "le-width": Advice("Rows repeat or freeze.", "Hold LE longer."),
    "oe-width": Advice("Dark shades are missing or uneven.", "Lengthen the shortest bit plane."),
    "sdi-setup": Advice("Wrong pixels.", "Change data on the falling edge."),
    "sdi-hold": Advice("Wrong pixels.", "Change data on the falling edge."),
    "le-setup": Advice("Shifted picture.", "Pause after the latch."),
    "le-hold": Advice("Shifted picture.", "Pause before the latch."),
    "sdo-delay": Advice(
        "A further chip may take wrong bits.", "Shorten or unload the SDO line; check the supply."
    ),
    "data-at-edge": Advice(
        "Perhaps shifted by a column.",
        "With plenty of samples to a clock, invert the driver's clock; otherwise sample faster."
        " `clock_edge` shows what was meant.",
    ),
    "le-at-edge": Advice(
        "Perhaps shifted by a column.",
        "With plenty of samples to a clock, move LE's edge or invert the driver's clock; "
        "otherwise sample faster.",
    ),
    "latch-before-data": Advice("One transfer behind.", "Raise LE after the last clock."),
    "clock-during-latch": Advice("Faint flicker while lit.", "Latch after the last clock."),
    "bit-count": Advice("Shifted picture.", "Send 16 bits for each chip."),
    "glitch": Advice(
        "Random garbling.",
        "Shorter wires, more ground, a series resistor. `glitch_filter` hides it from the decoder.",
    ),
    "sdo-mismatch": Advice(
        "Far chips show garbage.", "Check the chain's length, joints and supply."
    ),
    "current-range": Advice(
        "Uneven brightness, or a hot chip.", "Change Rext, or the gain if the chip has one."
    ),
    "no-latch": Advice("Nothing changes.", "Check the LE probe and wire."),
    "no-clock": Advice(
        "Nothing changes.", "Check whether CLK and LE are swapped, or CLK runs at the sample rate."
    ),
    "transfer-too-long": Advice("Nothing changes.", "Check the LE probe."),
    "mirrored-pin": Advice("Unaffected.", "Unassign that channel."),
    "undersampled": Advice("Unknown.", "Sample at the rate given, or slow the clock down."),
    "sdo-still": Advice(
        "Unknown.", "Connect the probe to the last chip's SDO. If it is there, the chain is broken."
    ),
    "unknown-command": Advice(
        "Undefined.", "Count the clocks under LE. `chip=unknown` shows which panel chips fit."
    ),
    "write-not-enabled": Advice(
        "Gain and modes stay as they were.", "Send LE 14 or 15 before every write."
    ),
    "latch-count": Advice(
        "Values reach the wrong outputs: a torn or shifted picture.",
        "Send 16 words to each chip for each row. If the chip has a rows register, match it to "
        "the data.",
    ),
    "load-mode": Advice(
        "With 15+1 and the bit set, OUT0 is stale.", "Match bit 15 to the sequence."
    ),
    "readback-mismatch": Advice(
        "Wrong gain or mode.", "Check the supply, the chain's length and SDO."
    ),
    "chips-differ": Advice(
        "Chips differ in brightness or behaviour; far panels may show garbage.",
        "Send the word once for each chip of the whole chain, unless the difference is meant.",
    ),
    "reset-not-enabled": Advice("The cycle runs on.", "Set bit 11, or drop the command."),
    "gclk-stopped": Advice("No picture.", "Run GCLK."),
    "mid-cycle-sync": Advice(
        "Flicker.",
        "Latch every 65,536 GCLK, or clear bit 10. If the board scans rows, probe their lines.",
    ),
    "wrong-chip": Advice("Dark or garbled.", "Correct `chip`, or the driver's chip setting."),
    "missing-preamble": Advice("The old settings stay.", "Send the preamble before every write."),
    "gclk-count": Advice(
        "Rows drift or smear.", "Count GCLK exactly. Sample faster to rule out lost edges."
    ),
    "stays-dark": Advice(
        "A new panel stays dark.",
        "Latch with LE 3, or write 0040 to register 2. On the MBI5124, latch with LE 0 or 1.",
    ),
    "ignored-latch": Advice(
        "That data is never shown.", "Latch with LE 0 or 1, and send no other chip's set-up."
    ),
    "both-edges": Advice(
        "Unaffected if the driver means it.",
        "To decode the traffic, have the driver use the rising edge.",
    ),
    "short-write": Advice(
        "Far panels stay dark or show garbage.",
        "Send the word once for each chip of the whole chain.",
    ),
    "gray-overflow": Advice(
        "Unaffected if the driver means it; else wrong shades.",
        "Set `gray_bits`. If it is not meant, check that LE falls after the last bit.",
    ),
    "ghosting": Advice(
        "A faint copy one row away.", "Turn OE off, change row and latch, wait, turn OE on."
    ),
    "uneven-rows": Advice(
        "One row is too bright or dark.", "Blank while the next frame is prepared."
    ),
    "reversed-polarity": Advice(
        "Negative or garbled picture.", "Invert OE, or set `layout` or `oe_polarity`."
    ),
    "rows-never-selected": Advice(
        "Half the rows are dark or doubled.", "Check the row lines, and the driver's row mode."
    ),
    "too-few-row-lines": Advice("Unknown.", "Probe all row lines, or give `rows`."),
    "oe-not-probed": Advice("Unknown.", "Probe OE."),
    "layout-mismatch": Advice(
        "Unknown, or rows on top of each other.",
        "Correct `layout`, `map`, `panels`, `rows` or `chips`, or the driver's scan rate. "
        "`ledscope layouts` shows those that fit.",
    ),
    "needs-chip": Advice(
        "Unknown.", "Name the chip. In sigrok, stack on `hx5042` or `le_command`."
    ),
    "never-lit": Advice(
        "They stay dark.", "Check OE's wire, its polarity, and the driver's brightness."
    ),
    "all-dark": Advice(
        "They stay dark.", "If black is not meant, check the data lines and the frame buffer."
    ),
    "ready-time": Advice("Steps may be missed: too bright.", "Wait after enabling."),
    "pulse-width": Advice(
        "Pulses may be miscounted: a wrong level.",
        "Wait after each edge, so that every high and low is within the chip's limits. On the "
        "LN5924, pulse at 25-40 kHz.",
    ),
    "undefined-low": Advice(
        "A step down, or full current.", "Block interrupts during a pulse; hold a shutdown longer."
    ),
    "pwm-as-pulses": Advice(
        "A fixed or random level, or flicker, instead of dimming.",
        "Send counted pulses. For PWM, lower the frequency and limit the duty, so that every "
        "low shuts the chip down.",
    ),
    "level-unknown": Advice("Unknown.", "Capture the power-up."),
    "ambiguous-gap": Advice(
        "The level differs from chip to chip.",
        "Block interrupts during a burst; rest over 200 \u00b5s.",
    ),
    "too-many-pulses": Advice("Undefined level.", "Send 0 to 15; each burst counts from zero."),
    "burst-cut-off": Advice("The level is never set.", "Leave CTRL high after the last pulse."),
    "pwm-rate": Advice("The current may not follow the duty.", "Stay below 1 kHz."),
}
