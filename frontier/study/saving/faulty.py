"""A saved plan may fail the last check, once a fault of the version that made it has been corrected."""

from dataclasses import replace

from frontier.model import wording
from frontier.study.decision import chosen, every_plan
from frontier.study.results import without_results
from frontier.study.study import Study

AS_SAVED = "As it was saved"


def without_faulty_results(study: Study) -> Study:
    """The study, to be solved again if any result breaks a rule. A chosen plan that does is kept."""
    plans = every_plan(study)
    faulty = [plan for plan in plans if plan.faults]
    if not faulty:
        return study
    # The chosen plan is one of the known ones, perhaps in another order or at a larger setback.
    shown = None if study.brief.kept in study.kept else chosen(study).plan
    own = next((plan for plan in faulty if shown and plan.has_sites_of(shown)), None)
    first = own or faulty[0]
    setback = wording.with_unit(wording.down(first.D), study.problem.units)
    warning = (
        f"Of the {wording.counted(len(plans), 'plan')} saved in this study, {len(faulty):,} did not pass the "
        f"check of its rules, so it is solved again. {'The chosen plan' if own else 'One'} has "
        f"{wording.counted(first.p, 'site')} at a setback of {setback}. {first.faults[0]}"
    )
    if own is None:
        return replace(without_results(study), warnings=(warning,))
    kept = {AS_SAVED: own, **study.kept}
    return replace(without_results(study), kept=kept, warnings=(f"{warning} It is kept as '{AS_SAVED}'.",))
