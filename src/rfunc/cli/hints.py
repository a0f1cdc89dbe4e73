"""Remedies for the usual slips on a command line, which click's messages only describe."""

from __future__ import annotations

import re

import click


def for_usage(error: click.UsageError) -> str:
    message = error.format_message()
    command = error.ctx.info_name if error.ctx else ""
    if re.match(r"No such command '[^']*\.\w+'", message):
        return "The command comes first, as in: rfunc evaluate budget.yaml"
    if message.startswith("Missing argument") and command == "new":
        return "`rfunc models` lists the choices. To begin: rfunc new direct_comparison -o budget.yaml"
    if not message.startswith("Got unexpected extra argument"):
        return ""
    if command == "inspect":
        return "Inspect one file at a time. Put a path or text with spaces in quotes."
    if command in ("evaluate", "coverage", "check", "certificate", "batch"):
        report = "" if command == "check" else " and -o before a report's name"
        return (
            f"Give one budget, with --file NAME=PATH before a data file{report}. "
            "Put a value with a space or * in quotes."
        )
    return "A file to write needs -o before it." if command in ("new", "schema") else ""
