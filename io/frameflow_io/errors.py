"""The one error of this package."""


class FileError(Exception):
    """A file cannot be read or written. The message names the file, the cause and the remedy."""
