"""How long a job may work. It counts rounds, never time, so that results repeat."""

from dataclasses import dataclass

from frontier.solver.job import Job

EFFORTS = {"quick": 0.3, "normal": 1.0, "thorough": 5.0}


@dataclass(frozen=True)
class Schedule:
    """A covering takes at most so many `steps` of swaps, or `nodes` of branching.

    The space is surveyed at most so many times, with so many `splits` at each depth. The search looks for
    plans that are better by the share `slack`.
    """

    steps: int
    nodes: int
    surveys: int
    splits: int
    slack: float


def schedule_of(job: Job, effort: str) -> Schedule:
    """The schedule for a job's kind. Without a start, a descent is a short search."""
    scale, sites = EFFORTS[effort], job.p + 10
    if job.kind == "proof":
        return Schedule(int(100 * scale * sites), int(2000 * scale), int(100 * scale), int(4000 * scale), 0.0)
    if job.kind == "cold":
        return Schedule(
            int(50 * scale * sites), int(50 * scale), int(20 * scale), int(2000 * scale), 0.005 / scale
        )
    if job.kind == "warm" or not job.starts:
        return Schedule(int(15 * scale * sites), 0, int(4 * scale), int(600 * scale), 0.01 / scale)
    return Schedule(int(5 * scale * sites), 0, 0, int(600 * scale), 0.01 / scale)
