"""One module a file format. Each turns bytes into tables."""

from frontier.files.reading.formats.sheets import Chosen, choose_sheet

__all__ = ["Chosen", "choose_sheet"]
