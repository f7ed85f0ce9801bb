"""Questions that the dashboard asks and a study remembers. Prices change few of their answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from frontier.assembly.rules import without_shortlist
from frontier.land.clearance import close_existing
from frontier.model.alternatives import Alternatives
from frontier.model.errors import LimitsError
from frontier.model.problem import Problem
from frontier.model.rates import PLAIN_RATES
from frontier.model.results import Plan
from frontier.model.settings import NO_PRICES, Prices, Settings
from frontier.tradeoff.budget import budget
from frontier.tradeoff.rivals import alternatives
from frontier.tradeoff.runner import OnProgress
from frontier.tradeoff.single import solve


@dataclass(frozen=True)
class Question:
    """For p sites: the "plan" at the setback `value`, or the largest setback within a "budget" of value.

    "closing" is "plan" without the existing facilities that break that setback, and "free" is "plan"
    without the shortlist. "alternatives" is "plan" with its rivals, for `count`, `apart` and `within`. Its
    percentages are of the whole cost, so it holds only for its `costs`: the unit cost and the facility cost.
    """

    kind: Literal["plan", "budget", "closing", "free", "alternatives"]
    p: int
    value: float
    prove: bool = False
    pinned: tuple[tuple[float, float], ...] = ()
    count: int = 3
    apart: float | None = None
    within: float = 2.0
    costs: tuple[float, float] = (1.0, 0.0)

    @property
    def is_plain(self) -> bool:
        """Whether the answer is a plan for the problem as it stands, with no further condition."""
        return self.kind in ("plan", "budget") and not self.pinned


@dataclass(frozen=True)
class Answer:
    """A plan and, for a proved budget, the limit on D. Where the limits left no plan, the `reason`.

    With `alternatives`, the plan is the first of theirs.
    """

    plan: Plan | None
    D_limit: float | None = None
    reason: str = ""
    alternatives: Alternatives | None = None


def can_go_free(problem: Problem) -> bool:
    """Whether the problem has a shortlist, and its trips can be measured to other places too."""
    return problem.candidates is not None and problem.travel.measure != "cost"


def problem_of(problem: Problem, question: Question) -> Problem:
    """The problem that a question's answer is a plan for."""
    if question.kind == "free":
        return without_shortlist(problem)
    return close_existing(problem, question.value) if question.kind == "closing" else problem


def answer(
    problem: Problem,
    settings: Settings,
    question: Question,
    known: Sequence[Plan],
    progress: OnProgress | None,
    prices: Prices = NO_PRICES,
) -> Answer:
    """Solve for a question, starting from the known plans. The plan comes without its prices."""
    asked = problem_of(problem, question)
    prices = NO_PRICES if problem.priced(prices).rates == PLAIN_RATES else prices
    how: dict[str, Any] = {
        "settings": settings,
        "prices": replace(prices, facility_cost=0.0),
        "prove": question.prove,
        "known": known if asked is problem else (),
        "progress": progress,
    }
    try:
        if question.kind == "alternatives":
            how["prices"] = replace(prices, unit_cost=question.costs[0], facility_cost=question.costs[1])
            rivals = alternatives(
                asked, question.p, question.value, question.count, question.apart, question.within, **how
            )
            return Answer(rivals.plans[0].priced(NO_PRICES), alternatives=rivals)
        if question.kind == "budget":
            found = budget(asked, question.p, _budget(problem, question, prices), **how)
            return Answer(found.plan.priced(NO_PRICES), found.D_limit)
        plan = solve(asked, question.p, question.value, pinned=question.pinned, **how)
        return Answer(plan.priced(NO_PRICES))
    except LimitsError as error:
        return Answer(None, reason=str(error))


def _budget(problem: Problem, question: Question, prices: Prices) -> float:
    """A cost is a sum of parts, which may round above the price of the same value."""
    cost = prices.unit_cost * question.value
    return cost + 1e-13 * abs(cost) if problem.site_costs or problem.onward else cost
