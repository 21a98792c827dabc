"""Files that are easy to misjudge, from the folder LEDSCOPE_FILES."""

import re
from collections import Counter

import ledscope as api
from harness import findings, in_process, of_type, outside


def decoded(name, chip=None):
    return list(api.decode(outside("FILES", name), chip))


def test_unconnected_sdo_is_no_mismatch():
    found = decoded("max7219.sr")
    assert len(of_type(found, "transfer")) >= 29
    assert "sdo-mismatch" not in findings(found)


def test_margin_shows_a_pulse_that_is_too_long():
    result = in_process("check", outside("FILES", "ln5924_low_90us.vcd"), "--chip", "ln5924")
    (verdict,) = re.findall(r"(?m)^  \S+ +90 us .* (\w+)$", result.stdout)
    assert verdict != "met"


def test_oe_between_two_limits_is_a_warning():
    found = decoded("tc5020_oe_40ns.vcd", "tc5020")
    assert "oe-width" in findings(found, "warning") and not findings(found, "error")


def test_a_tie_does_not_depend_on_the_order_of_a_dict(monkeypatch):
    usual = decoded("fm6373_tie.vcd", "fm6373")
    monkeypatch.setattr(Counter, "items", lambda counter: reversed(dict.items(counter)))
    monkeypatch.setattr(Counter, "__iter__", lambda counter: reversed(dict.keys(counter)))
    assert decoded("fm6373_tie.vcd", "fm6373") == usual


def test_late_sdo():
    assert "sdo-delay" in findings(decoded("ru5024_sdo_90ns.vcd", "ru5024"))
