"""One module a file format. Each turns bytes into sheets."""

from frontier.reading.formats.detection import sheets_of

__all__ = ["sheets_of"]
