"""The exceptions and the warning of the package."""


class Error(Exception):
    """The base of the package's exceptions."""


class InvalidError(Error, ValueError):
    """An argument or a file is wrong, or past a limit."""


class AlgorithmError(Error):
    """An algorithm was refused, raised an exception, or made a wrong proposal."""


class DaemonError(Error):
    """The daemon refused a request, or could not be reached.

    `code` is the name of an Error.Code in lightpath.proto, like "NOT_FOUND". Nothing has changed,
    unless it is "OUTCOME_UNKNOWN". `field` is the one that is to blame, or "".
    """

    def __init__(self, message: str, code: str = "UNAVAILABLE", field: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.field = field


class Blocked(Error):
    """The network has no room for a request. `reason` is like "no_spectrum"."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class Notice(UserWarning):
    """What the command would write to standard error, such as a repair that a file needed."""
