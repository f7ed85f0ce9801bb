from .assembly.problem import make_problem
from .judge.faults import assess
from .land.clearance import close_existing
from .land.setback import largest_setback
from .model.errors import FrontierError, InputError, NoPlanError
from .model.layers import Areas, Points
from .model.problem import Problem
from .model.results import BudgetAnswer, Frontier, Plan
from .model.settings import Prices, Settings
from .output.exports import frontier_csv, plan_csv, plan_geojson
from .reading import Choices
from .study.loading import load_problem
from .tradeoff.budget import budget
from .tradeoff.runner import Progress
from .tradeoff.single import solve
from .tradeoff.sweep import sweep

__all__ = [
    "Areas",
    "BudgetAnswer",
    "Choices",
    "Frontier",
    "FrontierError",
    "InputError",
    "NoPlanError",
    "Plan",
    "Points",
    "Prices",
    "Problem",
    "Progress",
    "Settings",
    "assess",
    "budget",
    "close_existing",
    "frontier_csv",
    "largest_setback",
    "load_problem",
    "make_problem",
    "plan_csv",
    "plan_geojson",
    "solve",
    "sweep",
]
