"""The errors that a user can mend."""

import difflib
from collections.abc import Iterable
from pathlib import Path


class InputError(Exception):
    """Bad input or a missing tool. The command line prints the message as one line, without a traceback."""


class MissingData(InputError):
    """A data set is not on this computer, and nothing can stand in for it."""


class ProjectWritten(InputError):
    """`respike run` prints the folder and succeeds. To a pipeline, which needs the result, it is an error."""

    @property
    def folder(self) -> Path:
        return self.args[0]

    def __str__(self) -> str:
        return f"engine.generate_only=true wrote {self.folder} and stopped, so there is no result"


def nearest(word: str, valid: Iterable[str]) -> str:
    """The valid word that was most likely meant."""
    return next(iter(difflib.get_close_matches(word, list(valid), n=1, cutoff=0)), "")
