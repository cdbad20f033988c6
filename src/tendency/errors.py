"""Failures that reach the user as one message, without a traceback."""


class TendencyError(Exception):
    """The work could not be done. The command line exits with status 1."""


class InputError(TendencyError, ValueError):
    """A bad file, series or option. The command line exits with status 2."""
