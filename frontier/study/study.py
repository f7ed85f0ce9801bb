"""A study: the data, the planner's choices, and every result so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from frontier.model.checks import amount, instance, site_count
from frontier.model.errors import InputError
from frontier.model.problem import Problem
from frontier.model.results import Frontier, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.study.scenario import Scenario
from frontier.tradeoff.questions import Answer, Question

ASKS = ("percent", "amount", "travel", "setback")


@dataclass(frozen=True)
class Brief:
    """What the planner asks.

    The frontier covers `ps` up to `d_max` (None: chosen by the sweep), and at least up to `reach`. The chosen
    plan has `p` sites and answers `ask`: the largest setback for `percent` more than p sites cost with none,
    for an `amount` of cost, or for so much `travel` whatever the prices; or the least cost at a `setback`.
    A `kept` plan, or the p and D being `explored`, is shown instead and leaves the question as it is.
    `own` and `pins` are the sites under What if, as they were typed. Neighbours are counted `within` a
    distance of a site. Search areas cost at most `tolerance` per cent more, and the sites of alternatives lie
    `apart`. A distance of None is chosen to suit the study.
    """

    ps: tuple[int, ...] = (3, 5, 10)
    d_max: float | None = None
    prove: bool = False
    p: int = 5
    ask: str = "percent"
    percent: float = 5.0
    amount: float | None = None
    setback: float | None = None
    kept: str | None = None
    travel: float | None = None
    reach: float | None = None
    explored: tuple[int, float] | None = None
    own: str = ""
    pins: str = ""
    within: float | None = None
    tolerance: float = 2.0
    apart: float | None = None

    def __post_init__(self) -> None:
        ps = tuple(sorted({site_count(p) for p in self.ps}))
        if site_count(self.p) not in ps or self.ask not in ASKS or not isinstance(self.prove, bool):
            raise InputError("The question does not fit the numbers of sites that are compared.")
        object.__setattr__(self, "ps", ps)
        object.__setattr__(self, "percent", amount(self.percent, "The percentage"))
        object.__setattr__(self, "tolerance", amount(self.tolerance, "The tolerance"))
        for name in ("d_max", "amount", "setback", "travel", "reach", "within", "apart"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, amount(getattr(self, name), f"The {name}"))
        for name in ("own", "pins"):
            instance(getattr(self, name), str, name)
        if self.explored is not None:
            p, D = self.explored
            object.__setattr__(self, "explored", (site_count(p), amount(D, "The setback D")))


@dataclass(frozen=True)
class Cover:
    """What heads the report. An empty title or date is filled in when the report is made."""

    title: str = ""
    author: str = ""
    date: str = ""


@dataclass(frozen=True, eq=False)
class Study:
    """`problem` is the scenario's. Plans are stored without prices. `frontier` may be unfinished.

    `warnings` tell of saved plans that failed the last check when the study was opened.
    """

    scenario: Scenario
    problem: Problem
    brief: Brief = field(default_factory=Brief)
    settings: Settings = DEFAULT_SETTINGS
    prices: Prices = NO_PRICES
    frontier: Frontier = field(default_factory=lambda: Frontier(()))
    finished: bool = False
    answers: Mapping[Question, Answer] = field(default_factory=dict)
    kept: Mapping[str, Plan] = field(default_factory=dict)
    cover: Cover = field(default_factory=Cover)
    warnings: tuple[str, ...] = ()

    @property
    def priced_problem(self) -> Problem:
        """The problem that the results are for."""
        return self.problem.priced(self.prices)
