"""How a command ends when the user can mend the cause."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from respike.errors import InputError


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn what a user can mend into one line and exit status 2."""
    try:
        yield
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    else:
        return
    print("respike:", *message.splitlines(), file=sys.stderr)
    raise SystemExit(2)
