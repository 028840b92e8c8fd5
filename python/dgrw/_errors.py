"""The exceptions and the warning."""


class Error(Exception):
    """Any failure of dgrw. The text names its cause and place."""

    __module__ = "dgrw"


class InputError(Error, ValueError):
    """Bad input, or a file that cannot be read. The command exits with status 2 for it."""

    __module__ = "dgrw"


class LimitError(Error):
    """A limit was reached, or memory ran out. The command exits with status 3 for it."""

    __module__ = "dgrw"


class InternalError(Error):
    """A fault in dgrw itself."""

    __module__ = "dgrw"


class ModelWarning(UserWarning):
    """What the command prints after `warning:`."""

    __module__ = "dgrw"
