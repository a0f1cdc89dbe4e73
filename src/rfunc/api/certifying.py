"""`rfunc.certificate`."""

from rfunc.api.result import Result


def certificate() -> Result:
    raise NotImplementedError
