"""Parameters, columns and curves that several lessons share."""

from collections.abc import Sequence
from dataclasses import replace

from courseware.notebook import Curve
from courseware.sheets import Column, Parameter

__all__: list[str] = []

TIME_STEP = Parameter("dt", "time step", "days", 1, 0.001, 2, trials=(0.5, 0.8, 1.25))
POPULATION = Parameter("N", "population", "people", 1000, 1)
FIRST_CASES = Parameter("N_0", "number infectious at the start", "people", 1)
TIME = Column("t", "time", "days", "t[old] + dt", first="0")


def infection_constant(value: float) -> Parameter:
    return Parameter("k_i", "infection rate constant", "per day", value, 0, 2)


def level(label: str, x: Sequence[float], height: float) -> Curve:
    """A horizontal guide across the range of ``x``."""
    return Curve(label, [x[0], x[-1]], [height, height], "guide")


def holding(parameter: Parameter, value: float) -> Parameter:
    """The parameter at a value which, if it was held rather than fitted, may lie outside its usual range."""
    return replace(parameter, value=value, low=min(parameter.low, value), high=max(parameter.high, value))


def led_by(columns: Sequence[Column], *symbols: str) -> tuple[Column, ...]:
    """These columns first, so that a sheet opens on what there is to do. The rest keep their order."""
    places = {symbol: place for place, symbol in enumerate(symbols)}
    return tuple(sorted(columns, key=lambda column: places.get(column.symbol, len(places))))
