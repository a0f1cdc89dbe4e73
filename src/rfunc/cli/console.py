"""Standard output and standard error, on a terminal or in a pipe, in any encoding."""

from __future__ import annotations

import errno
import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TextIO

import click

from rfunc.errors import RfuncError
from rfunc.report.characters import encodable, printable

if TYPE_CHECKING:
    from rfunc.notices import Findings

STRICT_OBJECTED = 1

_COLORS = {"error": "red", "warning": "yellow", "strict": "red", "draft": "red", "note": "cyan"}


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def layout(stream: TextIO | None) -> dict[str, Any]:
    """The width, encoding and colour that suit a stream."""
    terminal = is_terminal(stream)
    return {
        "width": min(max(shutil.get_terminal_size().columns, 80), 100) if terminal else 100,
        "encoding": getattr(stream, "encoding", None) or "ascii",
        "color": terminal and not os.environ.get("NO_COLOR"),
    }


def write(content: str | bytes) -> None:
    """To standard output. Bytes pass unchanged, whatever the system's code page and line ends."""
    try:
        with _until_closed(sys.stdout):
            if isinstance(content, str):
                click.echo(content, nl=False)
            elif sys.stdout is not None:
                _write_all(content)
    except OSError as error:
        raise RfuncError(f"standard output cannot be written: {error.strerror}") from None


def _write_all(content: bytes) -> None:
    # An unbuffered stream (PYTHONUNBUFFERED) may take only a part, without an error.
    rest = memoryview(content)
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) or 0 :]
    sys.stdout.buffer.flush()


def say(message: str, label: str = "") -> None:
    """To standard error. Lines are folded only on a terminal, so that a log can be searched."""
    style = layout(sys.stderr)
    prefix = f"{label}: " if label else ""
    first, *rest = (encodable(printable(line), style["encoding"]) for line in message.split("\n"))
    lines = [prefix + first, *(line if line.startswith("  ") or not label else "  " + line for line in rest)]
    if is_terminal(sys.stderr):
        folder = textwrap.TextWrapper(
            style["width"], subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        lines = list(map(folder.fill, lines))
    text = "\n".join(lines)
    if label and style["color"]:
        text = click.style(f"{label}:", fg=_COLORS[label], bold=True) + text[len(label) + 1 :]
    with suppress(OSError), _until_closed(sys.stderr):
        click.echo(text, err=True)


def conclude(
    findings: Findings, objections: Iterable[str] = (), on_record: bool = False, draft: bool = False
) -> None:
    """Warnings come last, where a long report cannot scroll them away. Objections and drafts exit with 1.

    `on_record` says that a report has shown the treatment of the data and the accepted warnings.
    """
    for note in findings.notes if on_record else findings.all_notes:
        say(note, "note")
    for warning in findings.warnings:
        say(warning, "warning")
    if reasons := "; ".join(objections):
        say(reasons, "strict")
    if draft:
        say(
            "this certificate is marked DRAFT. Mend each warning, or give its reason under `accept:`.",
            "draft",
        )
    if reasons or draft:
        click.get_current_context().exit(STRICT_OBJECTED)


@contextmanager
def _until_closed(stream: TextIO) -> Iterator[None]:
    """A reader that has seen enough, as `head` has, is no error."""
    try:
        yield
    except OSError as error:
        # Python flushes the stream once more as it exits, and would then complain.
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if error.errno != errno.EPIPE and not (os.name == "nt" and error.errno == errno.EINVAL):
            raise
