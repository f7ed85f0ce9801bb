"""The best plan at one p and D: a full search from the known plans, and its proof."""

from collections.abc import Sequence
from dataclasses import replace

from frontier.model.results import Ending, Outcome, Plan
from frontier.solver.job import Job
from frontier.tradeoff.dominance import best_of, merged, neighbours
from frontier.tradeoff.runner import Runner


def best_outcome(runner: Runner, p: int, D: float, prove: bool, known: Sequence[Plan]) -> Outcome:
    """A full search from the known plans nearest to p and D, and its proof if one is wanted."""
    starts = [plan for plan in known if (plan.p, plan.D) == (p, D)] + neighbours(known)(p, D)
    found = runner.one(Job("cold", p, D, runner.starts(starts)))
    if isinstance(found, Ending):
        fitting = [plan for plan in known if plan.p == p and plan.keeps(D)]
        if not fitting:
            return runner.one(Job("proof", p, D)) if prove and not found.proved else found
        found = replace(fitting[0], D=D, travel_bound=None, voronoi_travel=None)
    plan = best_of(runner.problem, found, known)
    return with_proof(runner, plan) if prove else plan


def with_proof(runner: Runner, plan: Plan) -> Plan:
    """The plan with a bound, and with better sites if the proof meets any."""
    proof = runner.one(Job("proof", plan.p, plan.D, runner.starts([plan])))
    return plan if isinstance(proof, Ending) else merged(plan, proof)
