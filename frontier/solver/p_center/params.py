"""The effort of a p-center job. It counts rounds, never time, so that results repeat."""

from dataclasses import dataclass

from frontier.solver.job import Job

EFFORTS = {"quick": 0.3, "normal": 1.0, "thorough": 5.0}


@dataclass(frozen=True)
class CoverParams:
    """A set cover takes at most so many `steps` of local search, or `nodes` of branching.

    The search tries the locations near its sites in so many `zooms`, and then makes at most so many
    `enumerations` of maximal cover sets, for plans that are better by the share `slack`. Each makes so many
    `splits` at a depth, and none begins once they have measured so many `pairs` of a cell and a community.
    """

    steps: int
    nodes: int
    zooms: int
    enumerations: int
    splits: int
    pairs: int
    slack: float


# At the normal effort. Steps are for each site, and for SPARE_SITES more.
NORMAL = {
    "proof": CoverParams(
        steps=400, nodes=1000, zooms=0, enumerations=100, splits=20_000, pairs=10**9, slack=0.0
    ),
    "cold": CoverParams(steps=50, nodes=50, zooms=12, enumerations=30, splits=4000, pairs=10**8, slack=0.005),
    "warm": CoverParams(steps=15, nodes=0, zooms=2, enumerations=4, splits=600, pairs=10**7, slack=0.01),
    "descent": CoverParams(steps=5, nodes=0, zooms=0, enumerations=0, splits=600, pairs=10**7, slack=0.01),
}
SPARE_SITES = 10


def params_of(job: Job, effort: str) -> CoverParams:
    """The schedule for a job. Without a start, a descent is a short search."""
    normal, scale = NORMAL["warm" if job.kind == "descent" and not job.starts else job.kind], EFFORTS[effort]
    return CoverParams(
        steps=int(scale * normal.steps * (job.p + SPARE_SITES)),
        nodes=int(scale * normal.nodes),
        zooms=int(scale * normal.zooms),
        enumerations=int(scale * normal.enumerations),
        splits=int(scale * normal.splits),
        pairs=int(scale * normal.pairs),
        slack=normal.slack / scale,
    )
