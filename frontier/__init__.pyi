from .assembly.problem import make_problem
from .judge.faults import assess
from .land.clearance import close_existing
from .land.report import LandReport, RuleCost, land_report
from .land.setback import largest_setback
from .model.alternatives import Alternatives, CandidateCost, SearchArea
from .model.errors import FrontierError, InputError, LimitsError, NoPlanError
from .model.layers import Areas, Points, Shapes
from .model.problem import Problem
from .model.results import BudgetAnswer, Ending, Frontier, Plan
from .model.settings import Prices, Settings
from .output.exports import (
    alternatives_geopackage,
    frontier_csv,
    land_geojson,
    land_geopackage,
    plan_csv,
    plan_geojson,
    plan_geopackage,
)
from .output.sentences import plan_warnings
from .reading import Choices
from .study.loading import load_problem
from .tradeoff.budget import budget
from .tradeoff.rivals import alternatives
from .tradeoff.runner import Progress
from .tradeoff.single import solve
from .tradeoff.sweep import sweep

__version__: str

__all__ = [
    "Alternatives",
    "Areas",
    "BudgetAnswer",
    "CandidateCost",
    "Choices",
    "Ending",
    "Frontier",
    "FrontierError",
    "InputError",
    "LandReport",
    "LimitsError",
    "NoPlanError",
    "Plan",
    "Points",
    "Prices",
    "Problem",
    "Progress",
    "RuleCost",
    "SearchArea",
    "Settings",
    "Shapes",
    "alternatives",
    "alternatives_geopackage",
    "assess",
    "budget",
    "close_existing",
    "frontier_csv",
    "land_geojson",
    "land_geopackage",
    "land_report",
    "largest_setback",
    "load_problem",
    "make_problem",
    "plan_csv",
    "plan_geojson",
    "plan_geopackage",
    "plan_warnings",
    "solve",
    "sweep",
]
