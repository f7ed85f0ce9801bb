"""Solve what a study's brief still lacks."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from frontier.land.setback import largest_setback
from frontier.model.results import Frontier
from frontier.model.settings import NO_PRICES
from frontier.study.choosing import choice_questions
from frontier.study.decision import chosen, needed_reach, report_questions
from frontier.study.study import Study
from frontier.tradeoff.dominance import Board, monotone, post
from frontier.tradeoff.questions import Answer, Question, answer
from frontier.tradeoff.runner import OnProgress
from frontier.tradeoff.sampling import INTERVALS
from frontier.tradeoff.sweep import sweep


def completed(study: Study, progress: OnProgress, *, choices: bool = False) -> Study:
    """The study with its frontier and its answers solved where they are missing, and with its `choices`."""
    if not study.finished:
        study = replace(study, frontier=swept(study, progress), finished=True)
    study = _with_answers(study, report_questions, progress)
    if (reach := needed_reach(study, chosen(study))) != study.brief.reach:
        study = replace(study, brief=replace(study.brief, reach=reach), finished=False)
        return completed(study, progress, choices=choices)
    if not choices:
        return study
    return _with_answers(study, lambda now: report_questions(now) or choice_questions(now), progress)


def answered(study: Study, question: Question, progress: OnProgress) -> Answer:
    """Solve for a question. What else was asked before has no say in it."""
    known = study.frontier.plans if question.kind == "budget" else ()
    if question.kind == "alternatives" and (plan := chosen(study).plan):
        known = (plan,)
    return answer(study.problem, study.settings, question, known, progress, study.prices)


def swept(study: Study, progress: OnProgress, executor: Executor | None = None) -> Frontier:
    """Solve for the frontier that the brief asks for."""
    problem, brief, largest = study.priced_problem, study.brief, largest_setback(study.problem)
    solve = partial(
        sweep,
        problem,
        settings=study.settings,
        prices=study.prices,
        prove=brief.prove,
        executor=executor,
        progress=progress,
    )
    frontier = solve(brief.ps, d_max=None if brief.d_max is None else min(brief.d_max, largest))
    frontier = frontier.priced(NO_PRICES)
    end, reach = frontier.last_setback, min(brief.reach or 0.0, largest)
    unended = [p for p in brief.ps if not frontier.ending(p)]
    if reach <= end or not unended:
        return frontier
    steps = 1 + min(INTERVALS, math.ceil(INTERVALS * (reach - end) / reach))
    further, board = solve(unended, d_min=end, d_max=reach, steps=steps), Board()
    post(board, [*frontier.plans, *further.priced(NO_PRICES).plans])
    return Frontier(monotone(board, problem).plans, (*frontier.endings, *further.endings))


def _with_answers(study: Study, questions: Callable[[Study], list[Question]], progress: OnProgress) -> Study:
    while pending := questions(study):
        study = replace(study, answers={**study.answers, pending[0]: answered(study, pending[0], progress)})
    return study
