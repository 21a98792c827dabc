"""docs/findings.md lists exactly the rules that the decoders can raise, and tests fire each."""

import ast
import re

import pytest

from harness import DECODERS, ROOT, findings
from ledscope.engine import decoder_folders, decoders
from rule_examples import examples

PAGE = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
# The severity in each rule's example: errors are proven, and notes are no fault. Others warn.
PROVEN = """
    bad-option clk-rate clk-width current-range latch-count layout-mismatch le-hold le-setup
    le-width missing-preamble oe-width pulse-width readback-mismatch ready-time sdi-hold sdi-setup
    sdo-delay sdo-mismatch too-many-pulses undefined-low write-not-enabled wrong-chip
"""
NOTES = """
    all-dark both-edges gray-overflow level-unknown mirrored-pin no-sample-rate oe-not-probed
    sample-rate sdo-still
"""


def severity_of(name, rule):
    # Only the HX5042's datasheet lists every command.
    if rule in PROVEN.split() or (name, rule) == ("hx5042", "unknown-command"):
        return "error"
    return "note" if rule in NOTES.split() else "warning"


def documented(heading):
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return set(re.findall(r"^\| `([a-z-]+)` \|[^|]+\|[^|]+\|[^|]+\|$", section, re.M))


def in_code(name):
    """Rule ids are literals in calls of finding(), once() or stop(), or keys of limits."""
    rules = set()
    for path in (DECODERS / name).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and re.search(
                r"(finding|once|stop)$", ast.unparse(node.func)
            ):
                rules |= {arg.value for arg in node.args[2:3] if isinstance(arg, ast.Constant)}
            if isinstance(node, ast.Constant) and node.value == "new_clock_rate":
                rules.add("clk-rate")  # shift_latch lends this check through its START packet
    if name == "shift_latch":
        rules.update(*(chip.minimum_ns for chip in decoders.shift_latch_chips.CHIPS.values()))
    return rules


@pytest.mark.parametrize("name", decoder_folders.NAMES)
def test_page_matches_the_code(name):
    assert in_code(name) - documented("All decoders") == documented(name)


@pytest.mark.parametrize(
    ("name", "rule"),
    [(name, rule) for name in decoder_folders.NAMES for rule in sorted(in_code(name))],
)
def test_every_rule_fires(name, rule, monkeypatch):
    if rule == "bad-option":  # The engine refuses such an option with an exception.
        monkeypatch.setattr("harness.ALL_BY_SIGROK", True)
    assert rule in findings(examples(name)[rule](), severity_of(name, rule))
