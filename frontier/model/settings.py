"""How to solve, and how to price the result."""

from dataclasses import dataclass

from frontier.model.checks import amount, flag, instance, one_of, whole_number
from frontier.model.declaring import option, options_of
from frontier.model.errors import InputError

METHODS = ("search", "blp")
EFFORTS = ("quick", "normal", "thorough")


@dataclass(frozen=True)
class Settings:
    """`method` is "search" or "blp" (the paper's). `effort` is "quick", "normal" or "thorough"."""

    method: str = option("word", "Method", "blp is the paper's method", "search", words=METHODS)
    effort: str = option("word", "Effort", "how long to search", "normal", words=EFFORTS)
    seed: int = option("count", "Seed", "of the random choices (default 0)", 0, placeholder="N")
    cache: bool = True

    def __post_init__(self) -> None:
        one_of(self.method, METHODS, "The method")
        one_of(self.effort, EFFORTS, "The effort")
        object.__setattr__(self, "cache", flag(self.cache, "cache"))
        object.__setattr__(self, "seed", whole_number(self.seed, "The seed", 0, 2**63 - 1))


@dataclass(frozen=True)
class Prices:
    """cost = `unit_cost` x travel + `onward_cost` x onward travel + `facility_cost` x p + site costs.

    `currency` and `period`, such as "EUR" and "year", only label the cost.
    """

    unit_cost: float = option("number", "Cost of a unit of travel", "per unit of travel", 1.0)
    facility_cost: float = option("number", "Cost of a site", "per new site", 0.0)
    currency: str = option("text", "Currency", "a label for money, such as EUR", "", placeholder="TEXT")
    period: str = option("text", "Period", "what money is counted per, such as year", "", placeholder="TEXT")
    onward_cost: float = option("number", "Cost of onward haul", "per unit of weight x onward trip", 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "unit_cost", amount(self.unit_cost, "The unit cost"))
        object.__setattr__(self, "facility_cost", amount(self.facility_cost, "The facility cost"))
        object.__setattr__(self, "onward_cost", amount(self.onward_cost, "The onward cost"))
        for label in ("currency", "period"):
            object.__setattr__(self, label, instance(getattr(self, label), str, label).strip())
        if self.unit_cost == 0:
            raise InputError("The unit cost must be above zero, or every plan would cost the same.")

    @property
    def is_money(self) -> bool:
        """Whether cost is anything but plain travel."""
        return (self.unit_cost, self.facility_cost, self.onward_cost, self.currency) != (1.0, 0.0, 0.0, "")

    def cost(self, value: float, p: int) -> float:
        """The cost of a plan with p new sites and this `Plan.value`."""
        return self.unit_cost * value + self.facility_cost * p

    def value(self, cost: float, p: int) -> float:
        """The `Plan.value` at which p new sites cost so much."""
        return (cost - self.facility_cost * p) / self.unit_cost


SETTINGS, PRICES = options_of(Settings), options_of(Prices)
DEFAULT_SETTINGS = Settings()
NO_PRICES = Prices()
