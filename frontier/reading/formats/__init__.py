"""One module a file format. Each turns bytes into tables."""

from frontier.reading.formats.detection import Chosen, choose_sheet

__all__ = ["Chosen", "choose_sheet"]
