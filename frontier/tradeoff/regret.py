"""What a site at each place or candidate would cost: rounds of pinned solves where the bounds differ most."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np
from scipy.spatial.distance import cdist

from frontier.model.alternatives import CandidateCost, RegretMap
from frontier.model.arrays import Floats
from frontier.model.results import Outcome, Plan
from frontier.model.service import Sites
from frontier.model.settings import Prices
from frontier.solver.job import Job, Kind, start_of
from frontier.solver.regret.candidates import candidate_bounds, least_own_cost
from frontier.solver.regret.envelopes import HUGE, Completions, Duals, completions_of
from frontier.solver.regret.field import Grid, RegretField, Targets
from frontier.solver.regret.multipliers import tuned_duals
from frontier.solver.regret.open_ground import OpenGroundField
from frontier.solver.regret.quadtree import Classes, classify, open_squares
from frontier.solver.regret.roads import RoadField
from frontier.solver.spaces import space_of
from frontier.solver.spaces.squares import cover_of
from frontier.tradeoff.full_search import with_proof
from frontier.tradeoff.pins import outcome_with_pins
from frontier.tradeoff.runner import Runner, checked
from frontier.travel.roads import Roads

Table = TypeVar("Table", Completions, Duals)

AREAS_STAGE, RANKING_STAGE = "Mapping the search areas", "Ranking the candidates"
ROUNDS = {
    "quick": (6, 6),
    "normal": (8, 12, 12),
    "thorough": (8, 16, 24, 24, 24, 24),
}  # pinned solves in each
SQUARES_ACROSS = {"quick": 1024, "normal": 4096, "thorough": 4096}  # at the end, along a contour
DRAFT_ACROSS = 512
FIRST_ACROSS, MOST_PAIRS = 128, 30_000_000  # of a square of the first grid and a community
WIDEST_WEIGHT = 0.3  # what doubt counts at the widest level, which is drawn less finely too
SETTLED = 0.06  # of the land that is not ruled out: less doubt is not worth another round
SAMPLES, NEIGHBOURS = 1500, 24  # of the land in doubt, and of those that multipliers are tuned for
CANDIDATE_ROUNDS = 2  # times as many, as each pinned solve settles only one


class _Knowledge:
    """The completions and multipliers found so far. Only total travel has the latter."""

    def __init__(self, runner: Runner, plans: Sequence[Plan]) -> None:
        problem, self.best, self._runner = runner.problem, plans[0], runner
        self.space, self._plans = space_of(problem, self.best.D), list(plans)
        self.completions = _stacked([completions_of(problem, plan, range(plan.p)) for plan in plans])
        self.duals = Duals(np.empty(0), np.empty((0, np.count_nonzero(problem.weights))))
        self._columns = self.space.snap(start_of(problem, self.best))
        self._tune([Targets(self._columns, np.zeros(self.best.p))])

    def learn(self, neighbourhoods: Sequence[Targets], prove: bool = False) -> list[Outcome]:
        """Solve with a site pinned at the first location of each, and tune multipliers for all of it."""
        runner, problem = self._runner, self._runner.problem
        pins = [self.space.plan(targets.locations[:1]).placed for targets in neighbourhoods]
        cases = [(runner.settings, pin, self._job(pin, "proof" if prove else "warm")) for pin in pins]
        outcomes = checked(problem, runner.call(outcome_with_pins, cases))
        plans = [outcome for outcome in outcomes if isinstance(outcome, Plan)]
        self._plans += plans
        self.completions = _stacked(
            [self.completions, *(completions_of(problem, plan, [0]) for plan in plans)]
        )
        self._tune(neighbourhoods if self.best.p > 1 else [])
        return outcomes

    def _job(self, pin: Sites, kind: Kind) -> Job:
        """It starts from the best plan, and from the one with a site nearest to the pin."""
        nearest = min(self._plans, key=lambda plan: cdist(pin.projected, plan.projected).min())
        return Job(
            kind, self.best.p - 1, self.best.D, self._runner.starts(dict.fromkeys([self.best, nearest]))
        )

    def _tune(self, neighbourhoods: Sequence[Targets]) -> None:
        travel = self.best.travel + self.best.rates.onward * self.best.onward_travel
        if self._runner.problem.objective.is_total and travel > 0:
            tuned = self._runner.call(
                tuned_duals, [(self.best, each, self._columns) for each in neighbourhoods]
            )
            self.duals = _stacked([self.duals, *(duals for duals, _ in tuned)])
            new = np.unique(np.vstack([self._columns[:0], *(locations for _, locations in tuned)]), axis=0)
            self._columns = np.vstack([self._columns, new])


def regret_maps(
    runner: Runner, best: Plan, levels: Sequence[float], within: float, prices: Prices
) -> Iterator[RegretMap]:
    """Ever sharper maps about the best plan for these percentages, at least two."""
    problem, best, rounds = runner.problem, best.priced(prices), ROUNDS[runner.settings.effort]
    runner.begin(AREAS_STAGE, 1)
    values = np.array([prices.value(best.cost + level / 100 * best.base_cost, best.p) for level in levels])
    is_widest = (np.array(levels) == max(levels)) & (within != max(levels))
    known = _Knowledge(runner, [best])
    cover = cover_of(problem, best.D, faint=1.0)
    rng = np.random.default_rng(runner.settings.seed)
    (centre,), half = cover.whole()
    count = FIRST_ACROSS
    while count > 16 and count**2 * len(problem.demand) > MOST_PAIRS:
        count //= 2
    grid = Grid(centre - half, 2 * half / count, count)
    field: RegretField = (
        RoadField(problem, grid)
        if isinstance(problem.travel, Roads)
        else OpenGroundField(problem, best.D, grid, open_squares(cover, grid))
    )
    ceiling = values[-1] - least_own_cost(known.space)

    def classes_at(across: int) -> Classes:
        depths = np.log2(across // count).astype(np.int64) - is_widest
        return classify(field, cover, grid, known.completions, values, depths, across // 4)

    def map_of(classes: Classes) -> RegretMap:
        step, corner = 2 * half / len(classes.below_lower), (float(grid.corner[0]), float(grid.corner[1]))
        return RegretMap(tuple(levels), corner, step, classes.below_upper, classes.below_lower)

    field.update(known.completions, known.duals, ceiling)
    for number, solves in enumerate(rounds):
        draft = classes_at(DRAFT_ACROSS)
        yield map_of(draft)
        if number == 0:  # the caller may have begun another stage
            runner.begin(AREAS_STAGE, 2 * sum(rounds))
        doubts = _weighted_doubts(draft, map_of(draft).step, np.where(is_widest, WIDEST_WEIGHT, 1.0))
        if doubts.sum() < SETTLED or best.p == 1:
            break
        points = _clusters(draft.centres, doubts, solves, rng)
        known.learn([field.targets(known.space, each) for each in points])
        field.update(known.completions, known.duals, ceiling)
    yield map_of(classes_at(SQUARES_ACROSS[runner.settings.effort]))


def ranked_candidates(runner: Runner, plans: Sequence[Plan], prices: Prices) -> tuple[CandidateCost, ...]:
    """Every candidate that keeps the setback, the cheapest first. The first plan is the best."""
    problem, best = runner.problem, with_proof(runner, plans[0])
    assert problem.candidates
    rounds = [CANDIDATE_ROUNDS * solves for solves in ROUNDS[runner.settings.effort]]
    runner.begin(RANKING_STAGE, 2 * sum(rounds))
    known, count = _Knowledge(runner, plans), len(problem.candidates.places)
    # A pinned proof holds for the pin's gate alone, so by road only multipliers give a bound.
    prove = known.space.is_finite and (problem.has_capacities or not problem.objective.is_total)
    lower = np.full(count, -np.inf if best.travel_bound is None else best.travel_bound)
    upper = np.full(count, np.inf)
    is_solved = np.zeros(count, bool)
    for plan in plans:
        upper[plan.candidates] = np.minimum(upper[plan.candidates], plan.value)
    for solves in [*rounds, 0]:
        numbers, below, above, locations = candidate_bounds(known.space, known.completions, known.duals)
        lower[numbers], upper[numbers] = np.maximum(lower[numbers], below), np.minimum(upper[numbers], above)
        is_open = ~is_solved[numbers] & ~np.isclose(lower[numbers], upper[numbers], rtol=1e-6)
        rows = np.flatnonzero(is_open)[np.lexsort((upper[numbers][is_open], lower[numbers][is_open]))][
            :solves
        ]
        if len(rows) == 0:
            break
        is_solved[numbers[rows]] = True
        for number, outcome in zip(
            numbers[rows],
            known.learn([Targets(locations[[row]], np.zeros(1)) for row in rows], prove),
            strict=True,
        ):
            if isinstance(outcome, Plan):
                upper[outcome.candidates] = np.minimum(upper[outcome.candidates], outcome.value)
                if outcome.travel_bound is not None:
                    lower[number] = max(lower[number], outcome.travel_bound)

    def cost(value: float) -> float | None:
        return prices.cost(float(value), best.p) if abs(value) < 1e-9 * HUGE else None

    names = problem.candidates.places.given.name
    order = numbers[np.lexsort((lower[numbers], upper[numbers]))].tolist()
    return tuple(CandidateCost(names(k), k, cost(upper[k]), cost(min(lower[k], upper[k]))) for k in order)


def _weighted_doubts(draft: Classes, step: float, weights: Floats) -> Floats:
    """Each square's area in doubt, as a share of the land that is not ruled out, summed over the levels."""
    counts = np.bincount(draft.below_lower.ravel(), minlength=len(weights))[: len(weights)].cumsum()
    return np.asarray(draft.doubts @ (weights / np.maximum(counts, 1)) / step**2)


def _clusters(centres: Floats, weights: Floats, count: int, rng: np.random.Generator) -> list[Floats]:
    """Points from each cluster of a weighted sample, by Lloyd's k-means. Its most central one is first."""
    points = centres[rng.choice(len(centres), SAMPLES, p=weights / weights.sum())]
    means = np.unique(points[:count], axis=0)
    for _ in range(10):
        labels = np.unique(cdist(points, means).argmin(axis=1), return_inverse=True)[1]
        means = np.array([points[labels == k].mean(axis=0) for k in range(labels.max() + 1)])
    clusters = [points[labels == k] for k in range(len(means))]
    central = [
        members[cdist([mean], members).argmin()] for mean, members in zip(means, clusters, strict=True)
    ]
    return [
        np.vstack([first, members[:NEIGHBOURS]]) for first, members in zip(central, clusters, strict=True)
    ]


def _stacked(tables: Sequence[Table]) -> Table:
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))
