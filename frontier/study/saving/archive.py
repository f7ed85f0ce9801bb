"""The zip around a study: `study.json`, and the bulky parts that it names."""

import hashlib
import io
import json
import zipfile

from frontier.model import limits
from frontier.model.errors import InputError
from frontier.reading import load_json
from frontier.tradeoff.records import Record

DOCUMENT = "study.json"
MOST_UNCOMPRESSED = 30 * 2**20


class Packer:
    """Gathers parts, and stores equal ones once."""

    def __init__(self) -> None:
        self.parts: dict[str, bytes] = {}

    def add(self, content: bytes) -> str:
        """The name under which a part will be stored."""
        name = f"parts/{hashlib.sha256(content).hexdigest()[:24]}"
        self.parts[name] = content
        return name

    def packed(self, document: Record, hurried: bool) -> bytes:
        """The file, if it is small enough to open again. A `hurried` one is compressed only if it is
        large."""
        members = {DOCUMENT: json.dumps(document, allow_nan=False).encode(), **self.parts}
        buffer, size = io.BytesIO(), sum(map(len, members.values()))
        method = zipfile.ZIP_STORED if hurried and size < MOST_UNCOMPRESSED else zipfile.ZIP_DEFLATED
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, content in members.items():
                archive.writestr(zipfile.ZipInfo(name), content, method, compresslevel=1)
        if _is_too_large(buffer.tell(), size):
            raise InputError(
                f"The study is too large to save: the limit is {limits.MAX_FILE_BYTES // 2**20:,} MB, or "
                f"{limits.MAX_UNPACKED_BYTES // 2**20:,} MB unpacked. Clip the layers to the study area."
            )
        return buffer.getvalue()


class Packed:
    """A study's file, open for reading."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._parts: dict[str, bytes] = {}
        if _is_too_large(len(data), sum(member.file_size for member in self._archive.infolist())):
            raise ValueError("it is larger than any study can be")

    def document(self) -> Record:
        """The content of `study.json`."""
        document: Record = load_json(self._read(DOCUMENT), DOCUMENT)
        return document

    def part(self, name: str) -> bytes:
        """The content of a part, which all layers that name it share."""
        if name not in self._parts:
            self._parts[name] = self._read(name)
        return self._parts[name]

    def _read(self, name: str) -> bytes:
        with self._archive.open(name) as member:
            return member.read(self._archive.getinfo(name).file_size + 1)


def _is_too_large(packed: int, unpacked: int) -> bool:
    return packed > limits.MAX_FILE_BYTES or unpacked > limits.MAX_UNPACKED_BYTES
