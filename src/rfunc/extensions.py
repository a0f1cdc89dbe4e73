"""What a file's extension says about a file that rfunc reads. `report/formats` has those that it writes."""

import re

_KINDS = {
    "budget": r"ya?ml",
    "touchstone": r"[syzhg](\d{1,9})p|snp|ts",
    "network": r"cti|citi?|mdf|mdif|sdatcv",  # the other formats of a VNA
    "table": r"csv|xlsx",
}
EXTENSIONS = {kind: re.compile(rf"\.(?:{pattern})$", re.IGNORECASE) for kind, pattern in _KINDS.items()}


def kind_of(path: str) -> str:
    """A key of EXTENSIONS, or nothing where the extension does not tell."""
    return next((kind for kind, pattern in EXTENSIONS.items() if pattern.search(path)), "")
