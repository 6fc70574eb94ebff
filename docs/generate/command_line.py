"""Every command with its arguments and options, from its help."""

import typer.main

from docs.generate.markdown import one_line, table
from flows.cli import application

HEAD = """# Commands and their options

This is what `--help` prints. [Commands](commands.md) has the options that they share, and the exit statuses.
"""


def _commands(group, prefix):
    for name, command in sorted(group.commands.items()):
        if hasattr(command, "commands"):
            yield from _commands(command, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}", command


def page():
    parts = [HEAD]
    for name, command in _commands(typer.main.get_command(application()), "alm"):
        rows = [
            (f"`{own.opts[0] if own.opts[0][0] == '-' else own.name.upper()}`", own.help)
            for own in command.params
            if not own.hidden
        ]
        parts += [f"## {name}\n", f"{one_line(command.help)}\n", table(("Argument", "Meaning"), rows)]
    return "\n".join(parts)
