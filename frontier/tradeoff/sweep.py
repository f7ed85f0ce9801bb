"""The frontier: every p over a range of D."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

from frontier.land.setback import checked_setback, largest_setback
from frontier.model.checks import amount, whole_number
from frontier.model.errors import InputError
from frontier.model.limits import MAX_STEPS
from frontier.model.problem import Problem
from frontier.model.results import Ending, Frontier, Outcome, Plan
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.tradeoff import sampling
from frontier.tradeoff.advice import advised, error_for
from frontier.tradeoff.arguments import priced_problem, site_counts
from frontier.tradeoff.continuation import Continuation
from frontier.tradeoff.dominance import monotone
from frontier.tradeoff.runner import OnProgress, Runner, checked, running

FIRST_STRIDE, FINE_STRIDE = 64, 4
MANY_PLANS = 20


def sweep(
    problem: Problem,
    ps: int | Iterable[int],
    *,
    d_min: float = 0.0,
    d_max: float | None = None,
    steps: int | None = None,
    settings: Settings = DEFAULT_SETTINGS,
    prices: Prices = NO_PRICES,
    prove: bool = False,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Frontier:
    """A plan for each p at each of a range of setbacks.

    `d_max` defaults to about where the travel of the largest p doubles. `steps` gives exactly so many evenly
    spaced setbacks; without it they are denser where a curve bends or jumps. A curve ends where the limits
    leave no plan, and only a sweep with no plan at all raises LimitsError.
    """
    problem = priced_problem(problem, settings, prices, prove, progress)
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(
            f"`executor` must be a concurrent.futures.Executor, not a {type(executor).__name__}."
        )
    counts = site_counts(problem, ps)
    d_min = amount(d_min, "The setback D")
    d_max = None if d_max is None else amount(d_max, "The setback D")
    steps = None if steps is None else whole_number(steps, "The number of steps", 1, MAX_STEPS)
    if d_max is not None and d_max < d_min:
        raise InputError(f"The largest setback to try ({d_max:g}) is below the smallest ({d_min:g}).")
    if steps == 1 and d_max not in (None, d_min):
        raise InputError("One step cannot include both ends of the range: ask for two or more.")
    question = (settings.method, settings.effort, settings.seed, counts, d_min, d_max, steps, bool(prove))
    with running(problem, settings, progress, executor) as runner:
        outcomes = runner.cache.get(question)
        if outcomes is None or checked(problem, outcomes) != outcomes:  # a stored frontier needs no land
            d_max = _range_end(runner, counts, d_min, d_max, steps)
            outcomes = _sweep(runner, counts, d_min, d_max, steps, prove)
            runner.cache.put(question, outcomes)
    plans = tuple(outcome.numbered() for outcome in outcomes if isinstance(outcome, Plan))
    endings = tuple(outcome for outcome in outcomes if isinstance(outcome, Ending))
    if not plans:
        raise error_for(endings[-1])
    return Frontier(plans, endings).priced(prices)


def _range_end(
    runner: Runner, ps: Sequence[int], d_min: float, d_max: float | None, steps: int | None
) -> float:
    checked_setback(runner.problem, d_max or d_min)
    if d_max is not None:
        return d_max
    if (steps or 0) > 1 and math.isinf(largest_setback(runner.problem)):
        raise InputError(
            "No point is protected, so the setback has no range to divide: give its end (--d-max)."
        )
    return d_min if steps == 1 else sampling.useful_range_end(runner, ps, d_min)


def _sweep(
    runner: Runner, ps: Sequence[int], d_min: float, d_max: float, steps: int | None, prove: bool
) -> list[Outcome]:
    """The frontier's plans, and then its endings."""
    Ds = sampling.even_setbacks(d_min, d_max, steps) if steps else sampling.round_setbacks(d_min, d_max)
    curves = Continuation(runner, ps)
    runner.begin("Solving", len(ps) * len(Ds))
    curves.wave("cold", sorted({*Ds[::FIRST_STRIDE], Ds[-1]}))
    if len(ps) * len(Ds) >= MANY_PLANS:
        runner.fork()
    stride = FIRST_STRIDE
    while stride := stride // 2:
        between = Ds[stride : -1 : 2 * stride]
        if stride > FINE_STRIDE:
            curves.wave("warm", between)
        else:
            curves.fine_wave(between)
    curves.close_in(prove, add_ends=not steps)
    curves.exchange()
    for least in () if steps else sampling.REFINEMENTS:
        further = sampling.further_setbacks(runner.problem, monotone(curves.board, runner.problem), least)
        runner.begin("Adding detail", len(ps) * len(further))
        curves.fine_wave(further)
    curves.exchange()
    if prove:
        curves.prove()
        curves.exchange()
    frontier = monotone(curves.board, runner.problem)
    return [*frontier.plans, *_endings(curves, frontier)]


def _endings(curves: Continuation, frontier: Frontier) -> list[Ending]:
    """Each p with no plan learns what would work. If none has a plan, only the largest is reported."""
    endings = [ending for p in curves.ps if (ending := curves.ending(p))]
    planless = set(curves.ps) - set(frontier.ps) if frontier.plans else {curves.ps[-1]}
    return [advised(curves.runner, ending) if ending.p in planless else ending for ending in endings]
