"""Phrases that notices and errors share."""

from collections.abc import Iterable, Sequence

_LONGEST_QUOTE = 60


def quoted(value: object) -> str:
    """A value from a file, on one line and cut to a readable length."""
    text = " ".join("".join(c if c.isprintable() else " " for c in str(value)[:500]).split())
    return f'"{text[:_LONGEST_QUOTE]}..."' if len(text) > _LONGEST_QUOTE else f'"{text}"'


def listed(items: Sequence[object], most: int = 5) -> str:
    """As in "1, 2 and 3", or "1, 2 and 40 more"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def named(names: Iterable[str], most: int = 5) -> str:
    """A list of names in quotation marks."""
    return listed([quoted(name) for name in names], most)


def counted(count: int, noun: str) -> str:
    """As in "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
