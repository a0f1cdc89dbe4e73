"""`rfunc.batch`."""

from rfunc.api.result import Result


def batch() -> Result:
    raise NotImplementedError
