"""What one plan says about others: it serves at any smaller D, and its bound holds at any larger one."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from frontier.model.arrays import frozen
from frontier.model.results import Frontier, Plan

Board = dict[tuple[int, float], Plan]


def merged(plan: Plan, other: Plan) -> Plan:
    """`plan`, with the sites and the bound of `other` where they apply to it and are better."""
    bound = plan.travel_bound
    if other.travel_bound is not None and other.p >= plan.p and other.D <= plan.D:
        bound = max(bound or 0.0, other.travel_bound)
    if other.travel < plan.travel and other.p <= plan.p and other.keeps(plan.D):
        sites = other.placed.take(np.arange(plan.p) % other.p)
        plan = replace(
            other,
            D=plan.D,
            sites=frozen(sites.ground),
            flat=frozen(sites.flat),
            gates=sites.gates,
            candidates=sites.candidates,
            travel_bound=plan.travel_bound,
            voronoi_travel=plan.voronoi_travel,
            prices=plan.prices,
        )
    return plan if bound == plan.travel_bound else replace(plan, travel_bound=bound)


def post(board: Board, plans: Iterable[Plan]) -> None:
    """Add plans to the best known at each p and D."""
    for plan in plans:
        board[plan.p, plan.D] = merged(board.get((plan.p, plan.D), plan), plan)


def monotone(board: Board) -> Frontier:
    """The frontier in which every plan has the best sites and bound that its neighbours can give it."""
    board = dict(board)
    ps, Ds = sorted({p for p, _ in board}), sorted({D for _, D in board})
    for p_order, D_order in ((ps, Ds[::-1]), (ps[::-1], Ds)):  # sites travel one way, bounds the other
        last_at_D: dict[float, Plan] = {}
        for p in p_order:
            last = None
            for D in (D for D in D_order if (p, D) in board):
                for other in (last, last_at_D.get(D)):
                    if other is not None:
                        board[p, D] = merged(board[p, D], other)
                last = last_at_D[D] = board[p, D]
    return Frontier(tuple(board[key] for key in sorted(board)))


def neighbours(plans: Iterable[Plan]) -> Callable[[int, float], list[Plan]]:
    """A look-up of the plans next to a p and D: one on each side in D, and one on each side in p."""
    curves: dict[int, list[Plan]] = {}
    for plan in sorted(plans, key=lambda plan: (plan.p, plan.D, plan.travel)):
        curves.setdefault(plan.p, []).append(plan)
    ps, Ds = list(curves), {p: [plan.D for plan in curve] for p, curve in curves.items()}

    def around(p: int, D: float) -> list[Plan]:
        found = [curves[p][k] for k in _beside(Ds[p], D)] if p in curves else []
        for other in (ps[k] for k in _beside(ps, p)):
            found.append(curves[other][min(bisect_left(Ds[other], D), len(Ds[other]) - 1)])
        return found

    return around


def _beside(values: Sequence[float], value: float) -> list[int]:
    """The places of the nearest smaller and larger ones among sorted values."""
    return [k for k in (bisect_left(values, value) - 1, bisect_right(values, value)) if 0 <= k < len(values)]
