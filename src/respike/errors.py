"""The error that a user can mend."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """Bad input or a missing tool. The command line prints the message as one line, without a traceback."""


class MissingData(InputError):
    """A data set is not on this computer, and nothing can stand in for it."""


def nearest(word: str, valid: Iterable[str]) -> str:
    """The valid word that was most likely meant."""
    return next(iter(difflib.get_close_matches(word, list(valid), n=1, cutoff=0)), "")
