"""The frontier: every p over a range of D.

The work runs in waves. Each job reads only the results of earlier waves, so the frontier does not depend on
the executor, the number of workers, or which of them finishes first.
"""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

from frontier.geometry.setback import checked_setback
from frontier.model.checks import site_count, whole_number
from frontier.model.errors import InputError
from frontier.model.limits import MAX_STEPS
from frontier.model.problem import Problem
from frontier.model.results import Frontier
from frontier.model.settings import DEFAULT_SETTINGS, NO_PRICES, Prices, Settings
from frontier.solver.job import Job, Kind
from frontier.tradeoff import sampling
from frontier.tradeoff.runner import OnProgress, Runner, running
from frontier.tradeoff.sharing import Board, monotone, neighbours, post

FIRST_STRIDE = 16
MOST_EXCHANGES = 12

Tried = dict[tuple[int, float], set[bytes]]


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
    d_min = checked_setback(problem, d_min)
    d_max = None if d_max is None else checked_setback(problem, d_max)
    steps = None if steps is None else whole_number(steps, "The number of steps", 1, MAX_STEPS)
    if d_max is not None and d_max < d_min:
        raise InputError(f"The largest setback to try ({d_max:g}) is below the smallest ({d_min:g}).")
    if steps == 1 and d_max not in (None, d_min):
        raise InputError("One step cannot include both ends of the range: ask for two or more.")
    question = (settings.method, settings.effort, settings.seed, counts, d_min, d_max, steps, prove)
    with running(problem, settings, progress, executor) as runner:
        if stored := runner.cache.get(question):
            return Frontier(tuple(stored)).priced(prices)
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
        _wave(runner, board, tried, "warm", ps, Ds[stride : -1 : 2 * stride])
    _exchange(runner, board, tried)
    for _ in range(0 if steps else sampling.REFINEMENTS):
        further = sampling.further_setbacks(runner.problem, monotone(board))
        runner.begin("Adding detail", len(ps) * len(further))
        _wave(runner, board, tried, "warm", ps, further)
    _exchange(runner, board, tried)
    if prove:
        runner.begin("Proving", len(board))
        post(board, runner.run([Job("proof", p, D, (board[p, D].flat,)) for p, D in _by_setback(board)]))
        _exchange(runner, board, tried)
    return monotone(board)


def _wave(
    runner: Runner, board: Board, tried: Tried, kind: Kind, ps: Sequence[int], Ds: Sequence[float]
) -> None:
    post(board, runner.run([_job(board, tried, kind, p, D) for D in Ds for p in reversed(ps)]))


def _exchange(runner: Runner, board: Board, tried: Tried) -> None:
    """Offer each plan to its neighbours as a start, until none has anything new to offer."""
    for _ in range(MOST_EXCHANGES if runner.settings.method == "search" else 0):
        jobs = [job for p, D in _by_setback(board) if (job := _job(board, tried, "descent", p, D)).starts]
        if not jobs:
            return
        runner.begin("Comparing neighbours", len(jobs))
        post(
            board,
            (plan for plan in runner.run(jobs) if plan.travel < board[plan.p, plan.D].travel * (1 - 1e-7)),
        )


def _job(board: Board, tried: Tried, kind: Kind, p: int, D: float) -> Job:
    """A job that starts from the neighbours' plans that p and D have not yet seen."""
    seen = tried.setdefault((p, D), set())
    starts = {plan.flat.tobytes(): plan.flat for plan in neighbours(board.values(), p, D)}
    fresh = tuple(flat for key, flat in starts.items() if key not in seen)
    seen.update(starts)
    return Job(kind, p, D, fresh)


def _by_setback(board: Board) -> list[tuple[int, float]]:
    """Jobs at one D share its geometry, so they run together."""
    return sorted(board, key=lambda key: (key[1], -key[0]))
