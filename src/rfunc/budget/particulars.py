"""What `certificate:` says."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Certificate:
    method: str = "lpu2"
