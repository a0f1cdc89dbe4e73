"""`rfunc.compare`."""

from rfunc.api.result import Result


def compare() -> Result:
    raise NotImplementedError
