"""Which of a study's results still hold once it has changed."""

from dataclasses import replace

from frontier.model.results import Frontier
from frontier.study.study import Study


def has_same_answers(one: Study, other: Study) -> bool:
    """Whether a question has the same answer in both studies. Prices matter only beside other costs."""
    return (one.priced_problem.digest, one.settings) == (other.priced_problem.digest, other.settings)


def has_same_curves(one: Study, other: Study) -> bool:
    """Whether both studies ask for the same frontier, but perhaps for its `reach`."""
    extents = {(study.brief.ps, study.brief.d_max, study.brief.prove) for study in (one, other)}
    return has_same_answers(one, other) and len(extents) == 1


def without_results(study: Study) -> Study:
    """The planner's data and choices alone."""
    return replace(study, frontier=Frontier(()), finished=False, answers={})


def with_results_of(study: Study, other: Study) -> Study:
    """The study with those of another's results that hold for it too, where it lacks its own."""
    if not has_same_answers(study, other):
        return study
    study = replace(study, answers={**other.answers, **study.answers})
    if study.finished or not other.frontier.plans or not has_same_curves(study, other):
        return study
    finished = other.finished and study.brief.reach == other.brief.reach
    return replace(study, frontier=other.frontier, finished=finished)
