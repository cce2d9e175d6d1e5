"""What a student's code finds in place of each lesson's ``questions.py``, which holds the answers."""

from typing import Any

__all__: list[str] = []


class _Nothing(tuple):
    """No items, whether a lesson lists them or makes them from its data."""

    def __call__(self, *_: Any, **__: Any) -> "_Nothing":
        return self


def __getattr__(name: str) -> _Nothing:
    if name.startswith(("__", "pytest")):
        raise AttributeError(name)
    return _Nothing()
