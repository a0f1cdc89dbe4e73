import pytest

from rfunc.errors import RfuncError
from rfunc.readers import ReadOptions, read


@pytest.fixture
def load():
    """Read a file given as text or bytes."""

    def load(content, name="data.csv", **options):
        return read(content.encode() if isinstance(content, str) else content, name, ReadOptions(**options))

    return load


@pytest.fixture
def refusal(load):
    """The error that reading a file must raise."""

    def refusal(content, name="data.csv", **options):
        with pytest.raises(RfuncError) as caught:
            load(content, name, **options)
        assert caught.value.file == name
        return caught.value

    return refusal
