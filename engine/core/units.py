"""Length units. Velocities are that length per second; times are always seconds."""

from dataclasses import dataclass

from seisdeck.engine.core.tables import Column

METRES_PER = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "cm": 0.01, "in": 0.0254}
SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
SURVEY_UNITS = ("m", "km", "ft")
SLOWEST_GROUND, FASTEST_ROCK = 30.0, 9000.0  # metres per second


@dataclass(frozen=True)
class Units:
    """A survey's length unit, with the conversions and table columns that depend on it."""

    name: str = "m"

    @property
    def speed(self) -> str:
        return f"{self.name}/s"

    @property
    def metre(self) -> float:
        """One metre in this unit."""
        return 1 / METRES_PER[self.name]

    def scale_from(self, unit: str | None) -> float:
        """Factor from a file's unit to this one. A file that names none is taken to be in this one."""
        return METRES_PER[unit] / METRES_PER[self.name] if unit else 1.0

    def length(self, name: str, heading: str, digits: int = 1, group: str = "") -> Column:
        """A column of lengths; `digits` are the decimals wanted in metres or feet."""
        return Column(name, heading, self.name, self._digits(digits), group=group)

    def velocity(self, name: str, heading: str, digits: int = 0, group: str = "") -> Column:
        """A column of velocities; `digits` are the decimals wanted in m/s or ft/s."""
        return Column(name, heading, self.speed, self._digits(digits), group=group)

    def is_possible(self, velocity: float) -> bool:
        """Whether any ground has this velocity. NaN passes."""
        return not (velocity < SLOWEST_GROUND * self.metre or velocity > FASTEST_ROCK * self.metre)

    def say_speed(self, velocity: float) -> str:
        return f"{velocity:.{self._digits(0)}f} {self.speed}"

    def _digits(self, digits: int) -> int:
        return digits + 3 * (self.name == "km")
