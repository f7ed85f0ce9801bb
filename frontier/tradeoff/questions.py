"""Questions that the dashboard asks and a study remembers. They speak of travel, never of money."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from frontier.land.clearance import close_existing
from frontier.model.problem import Problem
from frontier.model.results import Plan
from frontier.model.settings import Settings
from frontier.tradeoff.budget import budget
from frontier.tradeoff.runner import OnProgress
from frontier.tradeoff.single import solve


@dataclass(frozen=True)
class Question:
    """For p sites: the "plan" at the setback `value`, or the largest setback within a "budget" of travel.

    "closing" is "plan" without the existing facilities that break that setback.
    """

    kind: Literal["plan", "budget", "closing"]
    p: int
    value: float
    prove: bool = False
    pinned: tuple[tuple[float, float], ...] = ()

    @property
    def is_plain(self) -> bool:
        """Whether the answer is a plan for the problem as it stands, with no further condition."""
        return self.kind != "closing" and not self.pinned


@dataclass(frozen=True)
class Answer:
    """A plan and, for a proved budget, the limit on D."""

    plan: Plan
    D_limit: float | None = None


def answer(
    problem: Problem,
    settings: Settings,
    question: Question,
    known: Sequence[Plan],
    progress: OnProgress | None,
) -> Answer:
    """Solve for a question, starting from the known plans."""
    p, value, prove = question.p, question.value, question.prove
    if question.kind == "budget":
        found = budget(problem, p, value, settings=settings, prove=prove, known=known, progress=progress)
        return Answer(found.plan, found.D_limit)
    if question.kind == "closing":
        problem, known = close_existing(problem, value), ()
    pinned = question.pinned
    return Answer(
        solve(
            problem, p, value, settings=settings, prove=prove, pinned=pinned, known=known, progress=progress
        )
    )
