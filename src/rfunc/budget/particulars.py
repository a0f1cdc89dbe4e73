"""What `certificate:` says. What it leaves out is empty."""

from __future__ import annotations

from dataclasses import dataclass, field

ROUNDINGS = ("nearest", "up")
PLACES = ("laboratory", "customer", "other")
ISSUERS = ("manufacturer", "laboratory", "customer", "owner", "other")


@dataclass(frozen=True)
class Contact:
    name: str = ""
    street: str = ""
    postcode: str = ""
    city: str = ""
    state: str = ""
    country: str = ""
    further: str = ""
    phone: str = ""
    email: str = ""

    @property
    def address(self) -> list[str]:
        town = f"{self.postcode} {self.city}".strip()
        return [line for line in (self.further, self.street, town, self.state, self.country) if line]


@dataclass(frozen=True)
class Logo:
    media_type: str
    content: bytes


@dataclass(frozen=True)
class Certificate:
    method: str = "lpu2"
    rounding: str = "nearest"
    number: str = ""
    item: str = ""
    serial: str = ""
    serial_issuer: str = "manufacturer"
    date: tuple[str, ...] = ()  # of the calibration: its day, or its first and last
    received: str = ""
    issued: str = ""
    place: str = "laboratory"
    language: str = "en"
    signatory: str = ""
    procedure: str = ""  # this and the next two may have several lines
    traceability: str = ""
    remarks: str = ""
    laboratory: Contact = Contact()
    customer: Contact = Contact()
    conditions: dict[str, str] = field(default_factory=dict)
    logo: Logo | None = None

    def missing(self, *keys: str) -> list[str]:
        """Which of these keys, and of those that every certificate needs, the budget leaves out."""
        absent = [key for key in ("number", "item", "serial", "date", "signatory") if not getattr(self, key)]
        for key, contact in (("laboratory", self.laboratory), ("customer", self.customer)):
            absent += [f"{key}.name"] * (not contact.name) + [f"{key}.city"] * (not contact.address)
        for key in ("conditions", *keys):
            owner, _, name = key.rpartition(".")
            absent += [key] * (not getattr(getattr(self, owner) if owner else self, name))
        return absent
