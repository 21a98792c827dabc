"""What the controllers of dimmers share: one pin, CTRL, which starts low."""

from .checking import Count, Length, step
from .controller import Controller

US = 1000  # in ns


class OneWireController(Controller):
    """Subclasses add the steps whose default times depend on the chip."""

    def __init__(self, chip: str, lead_in: int) -> None:
        super().__init__(chip, {"CTRL": 0}, lead_in)
        self._tail = US

    def _hold(self, level: int, ns: int) -> None:
        self._set(self.now, "CTRL", level)
        self.now += ns

    def _burst(self, count: int, *, low: int, high: int, rest: int) -> None:
        for index in range(count):
            self._hold(0, low)
            self._hold(1, rest if index == count - 1 else high)

    @step
    def enable(self, ns: Length = 300 * US) -> None:
        self._hold(1, ns)

    @step
    def pwm(self, high: Length, low: Length, cycles: Count) -> None:
        for _ in range(cycles):
            self._hold(1, high)
            self._hold(0, low)
