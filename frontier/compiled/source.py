"""Digests of Frontier's own source, which name compiled code and cached results."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def source_digest(paths: Iterable[Path], *facts: str) -> str:
    """Identifies some source files, whatever their line endings, together with any other facts."""
    texts = [path.read_bytes().replace(b"\r\n", b"\n") for path in paths]
    return hashlib.sha256(b"".join(texts) + repr(facts).encode()).hexdigest()[:16]
