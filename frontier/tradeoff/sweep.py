"""The frontier: every p over a range of D.

The work runs in waves. Each job reads only the results of earlier waves, so the frontier does not depend on
the executor, the number of workers, or which of them finishes first.
"""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace

from frontier.land.setback import checked_setback
from frontier.model.checks import amount, site_count, whole_number
from frontier.model.errors import InputError
from frontier.model.limits import MAX_STEPS
from frontier.model.problem import Problem
from frontier.model.results import Frontier
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.solver.job import Job, Kind
from frontier.tradeoff import sampling
from frontier.tradeoff.runner import OnProgress, Runner, running
from frontier.tradeoff.sharing import Board, monotone, neighbours, post

FIRST_STRIDE, FINE_STRIDE = 64, 4
MOST_EXCHANGES = 12
LEVEL = 0.0075

Cell = tuple[int, float]
Tried = dict[Cell, set[bytes]]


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
    spaced setbacks; without it they are denser where a curve bends or jumps.
    """
    counts = sorted({site_count(p) for p in (ps if isinstance(ps, Iterable) else [ps])})
    if not counts:
        raise InputError("A sweep needs at least one number of sites p.")
    d_min = amount(d_min, "The setback D")
    d_max = None if d_max is None else amount(d_max, "The setback D")
    steps = None if steps is None else whole_number(steps, "The number of steps", 1, MAX_STEPS)
    if d_max is not None and d_max < d_min:
        raise InputError(f"The largest setback to try ({d_max:g}) is below the smallest ({d_min:g}).")
    if steps == 1 and d_max not in (None, d_min):
        raise InputError("One step cannot include both ends of the range: ask for two or more.")
    if (steps or 0) > 1 and d_max is None and len(problem.protected) == 0:
        raise InputError("No point is protected, so the setback has no range to divide: give --d-max.")
    question = (settings.method, settings.effort, settings.seed, counts, d_min, d_max, steps, prove)
    with running(problem, settings, progress, executor) as runner:
        if stored := runner.cache.get(question):
            return Frontier(tuple(stored)).priced(prices)
        checked_setback(problem, d_max or d_min)  # only now, as a stored frontier needs no land
        if d_max is None:
            d_max = d_min if steps == 1 else sampling.useful_range_end(runner, counts[-1], d_min)
        frontier = _sweep(runner, counts, d_min, d_max, steps, prove)
        runner.cache.put(question, frontier.plans, shelf=settings.method)
    return frontier.priced(prices)


def _sweep(
    runner: Runner, ps: Sequence[int], d_min: float, d_max: float, steps: int | None, prove: bool
) -> Frontier:
    Ds = sampling.even_setbacks(d_min, d_max, steps) if steps else sampling.round_setbacks(d_min, d_max)
    board: Board = {}
    tried: Tried = {}
    runner.begin("Solving", len(ps) * len(Ds))
    _wave(runner, board, tried, "cold", ps, sorted({*Ds[::FIRST_STRIDE], Ds[-1]}))
    stride = FIRST_STRIDE
    while stride := stride // 2:
        between = Ds[stride : -1 : 2 * stride]
        if stride > FINE_STRIDE:
            _wave(runner, board, tried, "warm", ps, between)
        else:
            _fine_wave(runner, board, tried, ps, between)
    _exchange(runner, board, tried)
    for least in () if steps else sampling.REFINEMENTS:
        further = sampling.further_setbacks(runner.problem, monotone(board), least)
        runner.begin("Adding detail", len(ps) * len(further))
        _fine_wave(runner, board, tried, ps, further)
    _exchange(runner, board, tried)
    if prove:
        runner.begin("Proving", len(board))
        post(board, runner.run([Job("proof", p, D, (board[p, D].flat,)) for p, D in _by_setback(board)]))
        _exchange(runner, board, tried)
    return monotone(board)


def _wave(
    runner: Runner, board: Board, tried: Tried, kind: Kind, ps: Sequence[int], Ds: Sequence[float]
) -> None:
    post(board, runner.run(_jobs(board, tried, kind, [(p, D) for p in ps for D in Ds])))


def _fine_wave(runner: Runner, board: Board, tried: Tried, ps: Sequence[int], Ds: Sequence[float]) -> None:
    """Between two plans of nearly the same travel a search has little to find, so a descent will do."""
    around = neighbours(board.values())
    jobs = _jobs(board, tried, "warm", [(p, D) for p in ps for D in Ds])
    for k, job in enumerate(jobs):
        travels = [plan.travel for plan in around(job.p, job.D) if plan.p == job.p]
        if max(travels) <= min(travels) * (1 + LEVEL):
            jobs[k] = replace(job, kind="descent")
    post(board, runner.run(jobs))


def _exchange(runner: Runner, board: Board, tried: Tried) -> None:
    """Offer each plan to its neighbours as a start, until none has anything new to offer."""
    for _ in range(MOST_EXCHANGES if runner.settings.method == "search" else 0):
        jobs = [job for job in _jobs(board, tried, "descent", board) if job.starts]
        if not jobs:
            return
        runner.begin("Comparing neighbours", len(jobs))
        found = runner.run(jobs)
        post(board, [plan for plan in found if plan.travel < board[plan.p, plan.D].travel * (1 - 1e-7)])


def _jobs(board: Board, tried: Tried, kind: Kind, cells: Iterable[Cell]) -> list[Job]:
    """A job for each cell, from the neighbours' plans that it has not yet seen.

    A descent skips plans with several sites more or fewer, which take many swaps and seldom win.
    """
    around, jobs = neighbours(board.values()), []
    for p, D in _by_setback(cells):
        seen = tried.setdefault((p, D), set())
        plans = [plan for plan in around(p, D) if kind != "descent" or abs(plan.p - p) <= 1]
        starts = {plan.flat.tobytes(): plan.flat for plan in plans}
        jobs.append(Job(kind, p, D, tuple(flat for key, flat in starts.items() if key not in seen)))
        seen.update(starts)
    return jobs


def _by_setback(cells: Iterable[Cell]) -> list[Cell]:
    """Jobs at one D share its geometry, so they run together, the longest first."""
    return sorted(cells, key=lambda cell: (cell[1], -cell[0]))
