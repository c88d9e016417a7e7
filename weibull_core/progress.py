"""How far a long run has got. A loop counts its steps, and whoever began the run shows them."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from weibull_core.text import Text

Listener = Callable[[Text], None]
_Item = TypeVar("_Item")

_PAUSE = 0.2  # seconds between two messages, each of which may be a call to Excel
# A loop takes the listener out while it counts, so that the loops within it stay silent.
_waiting: ContextVar[list[Listener]] = ContextVar("listener")


@contextmanager
def told_to(listener: Listener | None) -> Iterator[None]:
    """Without a listener, the one of the surrounding run goes on listening."""
    before = _waiting.set([listener] if listener else _waiting.get([]))
    try:
        yield
    finally:
        _waiting.reset(before)


def counted(items: Collection[_Item], doing: Text) -> Iterator[_Item]:
    """The items, announced by ``doing`` with its {n}, {of} and {name}. One alone is not counted."""
    waiting, spoken = _waiting.get([]), 0.0
    if not waiting or len(items) < 2:
        yield from items
        return
    listener = waiting.pop()
    try:
        for n, item in enumerate(items, 1):
            if n in (1, len(items)) or time.monotonic() - spoken >= _PAUSE:
                listener(doing(n=n, of=len(items), name=item if isinstance(item, str) else ""))
                spoken = time.monotonic()
            yield item
    finally:
        waiting.append(listener)
