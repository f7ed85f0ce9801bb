"""The changes that a planner has made to a study, for Undo and Redo."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from frontier.study.study import Study

MOST_CHANGES = 200
MOST_DATA_CHANGES = 10  # each holds a whole problem in memory

Edit = Callable[[Study], Study]


@dataclass(frozen=True, eq=False)
class Change:
    """An `edit` under its `name`, which reads after "Undo", and the study `before` it, with its results."""

    name: str
    edit: Edit
    before: Study
    changes_data: bool


@dataclass(frozen=True, eq=False)
class History:
    """The changes that are `done` and those that are `undone`, each with the next to be taken last."""

    done: tuple[Change, ...] = ()
    undone: tuple[Change, ...] = ()

    @property
    def to_undo(self) -> Change | None:
        """The last change."""
        return self.done[-1] if self.done else None

    @property
    def to_redo(self) -> Change | None:
        """The change that was last undone."""
        return self.undone[-1] if self.undone else None

    def after(self, change: Change) -> "History":
        """With a new change. What was undone can still be redone, unless it was made on other data."""
        return History(_trimmed((*self.done, change)), () if change.changes_data else self.undone)

    def after_undo(self) -> "History":
        """With the last change undone."""
        return History(self.done[:-1], (*self.undone, self.done[-1]))

    def after_redo(self, before: Study) -> "History":
        """With the last undone change made again, on the study `before`."""
        return History(_trimmed((*self.done, replace(self.undone[-1], before=before))), self.undone[:-1])

    def without_redo(self) -> "History":
        """Without the change that was last undone."""
        return History(self.done, self.undone[:-1])


def _trimmed(changes: tuple[Change, ...]) -> tuple[Change, ...]:
    of_data = [k for k, change in enumerate(changes) if change.changes_data]
    first = of_data[-MOST_DATA_CHANGES - 1] + 1 if len(of_data) > MOST_DATA_CHANGES else 0
    return changes[first:][-MOST_CHANGES:]
