"""A Greek letter and its spelled name are the same name."""

import re
import unicodedata

_LOWER = dict(
    zip(
        "αβγδεζηθικλμνξοπρστυφχψω",
        re.split(
            " ",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
            "tau upsilon phi chi psi omega",
        ),
        strict=True,
    )
)
_SPELLED = str.maketrans(
    _LOWER
    | {letter.upper(): word.capitalize() for letter, word in _LOWER.items()}
    # Look-alikes that keyboards and word processors produce: micro, ohm, increment and symbol forms.
    | {"\u00b5": "mu", "\u2126": "Omega", "\u2206": "Delta", "ϕ": "phi", "ϑ": "theta", "ϵ": "epsilon"}
)

# Python counts superscripts and fractions as letters; `x²` must not pass for a name.
_NOT_LETTERS = "²³¹¼½¾\u2070-\u207f"
NAME = re.compile(rf"(?:[^\W\d{_NOT_LETTERS}]|\u2206)(?:[^\W{_NOT_LETTERS}]|\u2206)*")


def spelled(text: str) -> str:
    """`Γ_S` as `Gamma_S`."""
    return unicodedata.normalize("NFC", text).translate(_SPELLED)
