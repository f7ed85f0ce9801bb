"""How long a job may work. It counts rounds, never time, so that results repeat."""

from dataclasses import dataclass

from frontier.solver.job import Job

EFFORTS = {"quick": 0.3, "normal": 1.0, "thorough": 5.0}


@dataclass(frozen=True)
class Schedule:
    """A covering takes at most so many `steps` of swaps, or `nodes` of branching.

    The search tries the locations around its sites in so many `zooms`, and then makes at most so many
    `surveys`, for plans that are better by the share `slack`. A survey makes so many `splits` at each depth,
    and no further one begins once they have measured so many `pairs` of a cell and a community.
    """

    steps: int
    nodes: int
    zooms: int
    surveys: int
    splits: int
    pairs: int
    slack: float


# At the normal effort. Steps are for each site, and for SPARE_SITES more.
NORMAL = {
    "proof": Schedule(steps=400, nodes=1000, zooms=0, surveys=100, splits=20_000, pairs=10**9, slack=0.0),
    "cold": Schedule(steps=50, nodes=50, zooms=12, surveys=30, splits=4000, pairs=10**8, slack=0.005),
    "warm": Schedule(steps=15, nodes=0, zooms=2, surveys=4, splits=600, pairs=10**7, slack=0.01),
    "descent": Schedule(steps=5, nodes=0, zooms=0, surveys=0, splits=600, pairs=10**7, slack=0.01),
}
SPARE_SITES = 10


def schedule_of(job: Job, effort: str) -> Schedule:
    """The schedule for a job. Without a start, a descent is a short search."""
    normal, scale = NORMAL["warm" if job.kind == "descent" and not job.starts else job.kind], EFFORTS[effort]
    return Schedule(
        steps=int(scale * normal.steps * (job.p + SPARE_SITES)),
        nodes=int(scale * normal.nodes),
        zooms=int(scale * normal.zooms),
        surveys=int(scale * normal.surveys),
        splits=int(scale * normal.splits),
        pairs=int(scale * normal.pairs),
        slack=normal.slack / scale,
    )
