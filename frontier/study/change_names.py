"""What a change is called. The name is read from the study before and after, so it cannot be untrue."""

from dataclasses import fields
from typing import Any

from frontier.model import wording
from frontier.model.options import VALUES
from frontier.model.settings import PRICES, SETTINGS
from frontier.study.scenario import Scenario
from frontier.study.study import Study

OPENING = "opening "  # begins the name of a change that replaces the whole study
NAMES = {
    "close_within": "closing facilities",
    "on_land": "staying off the sea",
    "travel": "the kind of travel",
}
LABELS = {name: option.label for name, option in (VALUES | PRICES | SETTINGS).items()}
# Where one edit changes several of these, the first names it.
BRIEF_NAMES = {
    "ps": "the numbers of sites",
    "ask": "the kind of limit",
    "p": "the number of sites",
    "percent": "the extra cost",
    "amount": "the budget",
    "travel": "the budget",
    "setback": "the required setback",
    "prove": "proving the answers",
    "d_max": "the range of the chart",
    "within": "the distance for counting neighbours",
    "tolerance": "the cost of the search areas",
    "apart": "the distance between alternatives",
    "own": "your own sites",
    "pins": "the pins",
}


def change_name(before: Study, after: Study) -> str | None:
    """Such as "the area of a site" or "adding rivers". None if the planner's choices are the same."""
    return (
        _data_change(before.scenario, after.scenario)
        or _kept_change(before, after)
        or _field_change(before.prices, after.prices)
        or _field_change(before.settings, after.settings)
        or _field_change(before.cover, after.cover)
        or next((BRIEF_NAMES[name] for name in BRIEF_NAMES if _differ(before.brief, after.brief, name)), None)
    )


def _data_change(old: Scenario, new: Scenario) -> str | None:
    if old.title != new.title:
        return OPENING + new.title
    if old.units != new.units:
        return "the unit of distance"
    gone = [layer for layer in old.layers if layer not in new.layers]
    come = [layer for layer in new.layers if layer not in old.layers]
    labels = wording.listed(list(dict.fromkeys(layer.label for layer in come or gone)), 2)
    if come and gone:
        return f"the change to {labels}"
    if come or gone:
        return f"{'adding' if come else 'removing'} {labels}"
    return _field_change(old, new)


def _kept_change(before: Study, after: Study) -> str | None:
    if come := [name for name in after.kept if name not in before.kept]:
        return f"keeping {wording.named(come)}"
    gone = [name for name in before.kept if name not in after.kept]
    return f"forgetting {wording.named(gone)}" if gone else None


def _field_change(old: Any, new: Any) -> str | None:
    for name in (each.name for each in fields(old) if _differ(old, new, each.name)):
        return NAMES.get(name, f"the {LABELS.get(name, name).lower()}")
    return None


def _differ(old: object, new: object, name: str) -> bool:
    return bool(getattr(old, name) != getattr(new, name))
