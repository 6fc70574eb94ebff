"""What stops a command, and the means to report all bad input at once."""

import difflib
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
IN_STAGE, LOGGED = "In the stage ", "The traceback is in "
"""How the notes start that are added to an error which stops a run."""


class InputError(ValueError):
    """One or more problems with what the user gave us. Each names the place, the cause and the cure."""

    @property
    def problems(self) -> tuple[str, ...]:
        return self.args

    def __str__(self) -> str:
        return "\n".join(self.problems)


class RuleError(InputError):
    """One of the user's own rules has failed on a path."""


class FailedInputError(InputError):
    """What the user gave us is a run in which a control failed."""


class DamagedRunError(FailedInputError):
    """A file of a run is missing, or is not as the run wrote it."""


class LostFolderError(OSError):
    """This command no longer holds the run's folder, and must change nothing more there."""


class ClusterError(OSError):
    """The workers cannot go on, and trying again at once would not help. It names the cause and the cure."""


class Findings:
    """Collects problems and warnings while reading goes on."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self.warnings: list[str] = []

    def attempt(self, read: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """Call `read`; on bad input, note its problems and return None."""
        try:
            return read(*args, **kwargs)
        except InputError as error:
            self.problems += [problem for problem in error.problems if problem not in self.problems]
            return None

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*self.problems)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The sentence that follows an unknown name: the nearest known one, or all of them."""
    names = sorted(known)
    nearest = difflib.get_close_matches(word, names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names)}."
