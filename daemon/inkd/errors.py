"""The one exception that users see as a message rather than a traceback."""


class InkdError(Exception):
    """A fault that the user can mend. Its text names the file or device, and the cause."""
