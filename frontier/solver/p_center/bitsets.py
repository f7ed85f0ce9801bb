"""Cover sets as rows of bits, and removal of the dominated ones: those that lie within another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from frontier.compiled.kernels import inlined_kernel, kernel
from frontier.model.arrays import Bools, Floats, Ints

Words = NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class BitSets:
    """A set for each of the `places`. One can stand in for another only in the same of the `groups`."""

    places: Floats
    words: Words
    groups: Ints

    def __len__(self) -> int:
        return len(self.places)

    def take(self, rows: Ints | Bools) -> "BitSets":
        """Some of the sets."""
        return BitSets(self.places[rows], self.words[rows], self.groups[rows])

    def joined(self, other: "BitSets") -> "BitSets":
        """These sets and then the others."""
        return BitSets(
            places=np.vstack([self.places, other.places]),
            words=np.vstack([self.words, other.words]),
            groups=np.concatenate([self.groups, other.groups]),
        )

    def members(self, count: int) -> Bools:
        """A row for each of so many communities, that marks the sets with it."""
        return np.unpackbits(self.words.view(np.uint8), axis=1, count=count).view(bool).T

    def largest_first(self) -> "BitSets":
        """The sets by falling size."""
        sizes = np.unpackbits(self.words.view(np.uint8), axis=1).sum(axis=1, dtype=np.int64)
        return self.take(np.argsort(-sizes, kind="stable"))

    def beyond(self, others: "BitSets") -> "BitSets":
        """The sets that are not empty, and in none of the others."""
        keep = np.empty(len(self), bool)
        _mark_beyond(self.words, self.groups, others.words.T.copy(), others.groups, keep)
        return self.take(keep)

    def maximal(self) -> "BitSets":
        """The sets that are not empty and in no other. Of equal ones, the first."""
        ordered = self.largest_first()
        keep = np.empty(len(self), bool)
        _mark_maximal(ordered.words, ordered.groups, ordered.words.T.copy(), ordered.groups.copy(), keep)
        return ordered.take(keep)


def packed(members: Bools) -> Words:
    """Rows of truth values as rows of bits."""
    words = np.zeros((len(members), members.shape[1] // 64 + 1), np.uint64)
    octets = np.packbits(members, axis=1)
    words.view(np.uint8)[:, : octets.shape[1]] = octets
    return words


@kernel
def _mark_beyond(words: Words, groups: Ints, others: Words, other_groups: Ints, keep: Bools) -> None:
    for k in range(len(words)):
        keep[k] = not _is_within(words[k], groups[k], others, other_groups, len(other_groups))


@kernel
def _mark_maximal(words: Words, groups: Ints, kept: Words, kept_groups: Ints, keep: Bools) -> None:
    """For sets by falling size. Those that stay are gathered in `kept`."""
    count = 0
    for k in range(len(words)):
        keep[k] = not _is_within(words[k], groups[k], kept, kept_groups, count)
        if keep[k]:
            for w in range(words.shape[1]):
                kept[w, count] = words[k, w]
            kept_groups[count] = groups[k]
            count += 1


@inlined_kernel
def _is_within(words: Words, group: int, others: Words, groups: Ints, count: int) -> bool:
    """Whether a set is empty, or in one of the first `count` others, which have a column each."""
    first = 0
    while first < len(words) and words[first] == 0:
        first += 1
    if first == len(words):
        return True
    for j in range(count):
        if words[first] & ~others[first, j] == 0 and groups[j] == group:
            w = first + 1
            while w < len(words) and words[w] & ~others[w, j] == 0:
                w += 1
            if w == len(words):
                return True
    return False
