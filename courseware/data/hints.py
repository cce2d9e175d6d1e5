"""What a user has said about a file, where the file itself leaves a doubt."""

from collections.abc import Sequence
from dataclasses import dataclass

from courseware.data.headings import KINDS, kind_labelled
from courseware.errors import CoursewareError

__all__: list[str] = []


@dataclass(frozen=True)
class Hints:
    """The arguments of `load_series`, which describes them."""

    kind: str | None = None
    place: str | None = None
    date_order: str | None = None
    counts: str | None = None
    column: str | Sequence[str] | None = None
    date_column: str | None = None
    weeks: str | None = None
    year: int | None = None
    where: str | Sequence[str] | None = None
    add_rows: bool = False
    sheet: str | None = None

    def __post_init__(self) -> None:
        for flag, value, choices in [
            ("--series", self.kind, KINDS),
            ("--date-order", self.date_order, ("dmy", "mdy", "ymd")),
            ("--counts", self.counts, ("daily", "cumulative")),
            ("--weeks", self.weeks, ("mmwr", "iso")),
        ]:
            if value is not None and value not in choices:
                raise CoursewareError(f"{flag} cannot be '{value}'; give {' or '.join(choices)}.")
        if self.year is not None and not 1100 <= self.year <= 2900:
            raise CoursewareError(f"--year cannot be {self.year}; give the first year in full, such as 1918.")
        if wrong := [each for each in self.listed("where") if "=" not in each]:
            raise CoursewareError(f"--where needs a heading and a value, as in --where sex=f, but got '{wrong[0]}'.")

    @property
    def rules(self) -> list[tuple[str, str]]:
        """The heading and the value of each --where."""
        parted = (rule.partition("=") for rule in self.listed("where"))
        return [(heading.strip(), value.strip()) for heading, _, value in parted]

    @property
    def kept_kind(self) -> str | None:
        """What the rows that --where keeps are labelled as."""
        return next(filter(None, (kind_labelled(value) for _, value in self.rules)), None)

    def listed(self, name: str) -> list[str]:
        given = getattr(self, name)
        return [given] if isinstance(given, str) else list(given or ())
