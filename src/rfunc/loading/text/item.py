"""The parts of a budget's text, each knowing where it stands."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from rfunc.errors import RfuncError, nearest


@dataclass
class Item:
    """Scalars stay text: what `010`, `1e-3` or `no` means is decided where it is used."""

    value: str | list[Item] | dict[str, Item] | None
    file: str
    line: int | None
    path: str = ""  # such as `inputs.Gamma_D.u`

    def error(self, cause: str, remedy: str = "") -> RfuncError:
        return RfuncError(f"{self.path}: {cause}" if self.path else cause, remedy, self.file, self.line)

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Errors that have no place yet get this item's."""
        try:
            yield
        except RfuncError as error:
            if error.file is not None:
                raise
            raise self.error(error.cause, error.remedy) from None

    @property
    def owner(self) -> str:
        """The input, equation, output or file that it belongs to: `Gamma_D` for `inputs.Gamma_D.u`."""
        return self.path.partition(".")[2].partition(".")[0]

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, list)

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.value, dict)

    def plain(self) -> object:
        """As lists, mappings and texts, without their places."""
        if isinstance(self.value, dict):
            return {key: entry.plain() for key, entry in self.value.items()}
        return [entry.plain() for entry in self.value] if isinstance(self.value, list) else self.value

    def _wrong(self, wanted: str, remedy: str) -> RfuncError:
        found = "a list" if self.is_list else "a mapping" if self.is_mapping else "nothing"
        if isinstance(self.value, str):
            found = f"'{self.value[:60]}'"
        return self.error(f"expected {wanted}, found {found}", remedy)

    def text(self, wanted: str = "a single value") -> str:
        if isinstance(self.value, str):
            return self.value
        if self.value is None:
            raise self._wrong(wanted, "Give it a value after the colon, or remove the key.")
        raise self._wrong(wanted, "If it is meant as text, put it in quotes.")

    def choice(self, choices: Collection[str]) -> str:
        word = self.text().strip().lower()
        if word not in choices:
            raise self.error(f"'{self.text()[:60]}' is not known here", nearest(word, choices, "Choose from"))
        return word

    def entries(self, wanted: str = "a list", count: int | None = None) -> list[Item]:
        if not isinstance(self.value, list):
            raise self._wrong(wanted, "Write a list as [first, second].")
        if count is not None and len(self.value) != count:
            raise self.error(
                f"expected {wanted}, found {len(self.value)} entries",
                f"Give {count} entries, and write decimals with a point.",
            )
        return self.value

    def one_or_more(self) -> list[Item]:
        return self.entries() if self.is_list else [self]

    def mapping(self) -> dict[str, Item]:
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self._wrong(
                "`name: value` pairs", "Indent them under the key, with a space after each colon."
            )
        return self.value

    def fields(self, known: Collection[str], problems: list[RfuncError] | None = None) -> dict[str, Item]:
        """The mapping's known keys. An unknown one is raised, or added to `problems`."""
        for key, item in self.mapping().items():
            if key not in known:
                cause = f"unknown key '{key[:60]}'" + (f" in {self.path}" if self.path else "")
                error = RfuncError(cause, _key_remedy(key, item, known), item.file, item.line)
                if problems is None:
                    raise error
                problems.append(error)
        return {key: item for key, item in self.mapping().items() if key in known}


_SYNONYMS = {
    "uncertainty": "u",
    "unc": "u",
    "sigma": "u",
    "std": "u",
    "mean": "value",
    "distribution": "dist",
    "nu": "dof",
    "df": "dof",
    "K": "k",
}


def _key_remedy(key: str, item: Item, known: Collection[str]) -> str:
    if item.value is None and (":" in key or "=" in key):
        return "Write `key: value`, with a colon and a space after it."
    if item.value is None and key[:1].isdigit():
        return "A comma ends a value inside {...}. Write decimals with a point, and put formulas in quotes."
    meant = _SYNONYMS.get(key, key)
    return f"Did you mean '{meant}'?" if meant in known else nearest(key, known, "The keys here are")
