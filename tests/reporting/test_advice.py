"""Every rule has advice, and docs/findings.md says the same."""

import re

from harness import ROOT
from ledscope.reporting.advice import ADVICE, Advice

# tests/findings/test_rule_list.py holds this page to the rules that the decoders can raise.
PAGE = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| `([a-z-]+)` \|[^|]+\| ([^|]+) \| ([^|]+) \|$", PAGE, re.M)


def test_every_rule_has_advice():
    assert set(ADVICE) == {rule for rule, _, _ in ROWS}


def test_the_page_gives_the_same_advice():
    assert [rule for rule, *cells in ROWS if ADVICE[rule] != Advice(*cells)] == []


def test_advice_stands_alone_as_plain_text():
    for advice in ADVICE.values():
        assert not re.search(r"\]\(|\*|The same", advice.leds + advice.cure)
