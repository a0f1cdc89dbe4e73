import io
import os
import sys

import pytest

from rfunc.errors import RfuncError
from rfunc.readers import decode, read_bytes

TEXT = "! 23 °C\n1 0.5\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_with_and_without_a_mark(encoding, mark):
    assert decode((mark + TEXT).encode(encoding), "f") == TEXT


@pytest.mark.parametrize("encoding", ["cp1250", "cp1251", "cp1252", "cp1253"])
def test_windows_code_pages(encoding):
    assert decode("23 °C\xa0–0.5".encode(encoding), "f") == "23 °C -0.5"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n", "\u2028"])
def test_line_ends(end):
    assert decode(f"a{end}{end}b{end}\x1a".encode(), "f") == "a\n\nb\n"


@pytest.mark.parametrize(
    ("written", "meant"),
    [("−1", "-1"), ("a;–.5", "a;-.5"), ("1e–3", "1e-3"), ("—2", "-2"), ("1–18", "1–18"), ("a – b", "a – b")],
)
def test_dashes_are_minus_signs_only_before_a_number(written, meant):
    assert decode(written.encode(), "f") == meant


@pytest.mark.parametrize(
    ("raw", "says", "line"),
    [
        (bytes(range(256)), "binary", None),
        (b"\x1f\x8b\x08abc", "gzip", None),
        (b"\xd0\xcf\x11\xe0abc", ".xls", None),
        (b"# GHz S RI R 50\n1 0 0\n" + bytes(4000), "zero bytes", 3),
        ("a\nb\nc".encode("utf-16")[:-1], "breaks off", 3),
    ],
)
def test_what_is_not_text(raw, says, line):
    with pytest.raises(RfuncError, match=says) as caught:
        decode(raw, "f")
    assert (caught.value.file, caught.value.line) == ("f", line)


def test_read_bytes(tmp_path, monkeypatch):
    path = tmp_path / "with space.csv"
    path.write_bytes(b"12345")
    assert read_bytes(path, 5) == b"12345"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"\xff\r\n")))
    assert read_bytes("-") == b"\xff\r\n"
    for bad, says in [(path, "limit"), (tmp_path, "folder"), (tmp_path / "x", "no such"), ("a\0", "cannot")]:
        with pytest.raises(RfuncError, match=says):
            read_bytes(bad, 4)


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="no pipe has a path")
def test_a_pipe_is_read_whole_and_up_to_the_limit():
    def piped(limit):
        output, entry = os.pipe()
        os.write(entry, b"12345")
        os.close(entry)
        with open(output):
            return read_bytes(f"/dev/fd/{output}", limit)

    assert piped(5) == b"12345"
    with pytest.raises(RfuncError, match="limit"):
        piped(4)
