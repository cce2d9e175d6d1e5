"""A challenge whose numbers follow from the student's id, alike in Python and in ordinary formulas."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

__all__ = ["Challenge", "PersonalNumber"]

# Released workbooks hold these three constants in their formulas, so they can never change.
ID_LENGTH = 48
_MULTIPLIER = 7919
_MODULUS = 1_000_003


@dataclass(frozen=True)
class PersonalNumber:
    """One of the ``count`` values ``low``, ``low + step``, and so on."""

    symbol: str
    unit: str
    low: float
    step: float
    count: int

    @property
    def label(self) -> str:
        return f"Your {self.symbol}" + (f" ({self.unit})" if self.unit else "")


@dataclass(frozen=True)
class Challenge:
    """A question with one number for an answer, which ``answer`` computes from the personal numbers.

    ``tolerance`` is relative. Keep it tight, and the answers spread out, so that a copied answer is wrong.
    """

    task: str
    numbers: tuple[PersonalNumber, ...]
    answer: Callable[[Mapping[str, float]], float]
    unit: str
    hint: str
    tolerance: float = 0.002
    points: int = 1

    def numbers_for(self, student_id: str) -> dict[str, float]:
        """The personal numbers of one student.

        >>> mass = PersonalNumber("m", "kg", low=50, step=0.5, count=81)
        >>> challenge = Challenge("What do you weigh?", (mass,), lambda own: 9.81 * own["m"], "N", "")
        >>> challenge.numbers_for(" Student01") == challenge.numbers_for("student01")
        True
        """
        seed = 0
        for character in plain_id(student_id).ljust(ID_LENGTH)[:ID_LENGTH]:
            seed = (seed * _MULTIPLIER + ord(character)) % _MODULUS
        return {
            number.symbol: round(number.low + number.step * (seed // stride % number.count), 10)
            for number, stride in self._with_strides()
        }

    def accepts(self, value: float, student_id: str) -> bool:
        expected = self.answer(self.numbers_for(student_id))
        return math.isclose(value, expected, rel_tol=self.tolerance)

    def number_formulas(self, id_cell: str, seed_cell: str) -> list[str]:
        """`numbers_for`, as one formula for each number."""
        return [
            f'=IF(TRIM({id_cell})="","Type your student id at the top first.",'
            f"ROUND({number.low}+{number.step}*MOD(INT({seed_cell}/{stride}),{number.count}),10))"
            for number, stride in self._with_strides()
        ]

    def _with_strides(self) -> Iterator[tuple[PersonalNumber, int]]:
        stride = 1
        for number in self.numbers:
            yield number, stride
            stride *= number.count


def plain_id(student_id: str) -> str:
    """An id without the differences of case and spacing that typing brings."""
    return " ".join(part for part in student_id.split(" ") if part).lower()


def seed_formula(id_cell: str, previous: str, position: int) -> str:
    """One turn of the loop in `Challenge.numbers_for`."""
    character = f'MID(LOWER(TRIM({id_cell}))&REPT(" ",{ID_LENGTH}),{position},1)'
    return f"=MOD({previous}*{_MULTIPLIER}+_xlfn.UNICODE({character}),{_MODULUS})"
