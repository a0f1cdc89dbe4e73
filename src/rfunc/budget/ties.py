"""Which errors belong together, through a correlation or a shared set of readings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeVar

Member = TypeVar("Member")


def connected(members: Iterable[Member], ties: Iterable[Sequence[Member]]) -> list[list[Member]]:
    """The groups that the ties join, directly or by way of others, in the order of their earliest members."""
    together = {member: [member] for member in members}
    for tie in ties:
        for member in tie[1:]:
            large, small = sorted([together[tie[0]], together[member]], key=len, reverse=True)
            if large is not small:
                large += small
                together |= dict.fromkeys(small, large)
    return list({id(group): group for group in together.values()}.values())
