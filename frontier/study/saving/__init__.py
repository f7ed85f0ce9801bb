"""A study as one file. docs/study-files.md describes the format."""

import math
import zipfile
import zlib
from dataclasses import asdict

import shapely

from frontier.model.checks import amount, site_count
from frontier.model.errors import InputError, NoPlanError
from frontier.model.problem import Problem
from frontier.model.results import Frontier
from frontier.model.settings import Prices, Settings
from frontier.model.steps import step
from frontier.study.saving import version_1
from frontier.study.saving.archive import Packed, Packer
from frontier.study.saving.faulty import without_faulty_results
from frontier.study.saving.scenarios import scenario_of, scenario_record
from frontier.study.study import Brief, Cover, Study
from frontier.tradeoff.questions import Answer, Question
from frontier.tradeoff.records import (
    Record,
    alternatives_of,
    alternatives_record,
    ending_of,
    opened_plans,
    record_of,
)

FORMAT, VERSION = "frontier-study", 3
SUFFIX = ".frontier"
MOST_ALTERNATIVES = 4
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NoPlanError),
    *(ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError),
)


def study_bytes(study: Study, *, hurried: bool = False) -> bytes:
    """The file's content, which is the same whenever the study is."""
    packer = Packer()
    answers = [
        _answer_record(question, found) for question, found in study.answers.items() if question.is_plain
    ]
    document = {
        "format": FORMAT,
        "version": VERSION,
        "scenario": scenario_record(study.scenario, packer),
        "brief": asdict(study.brief),
        "settings": {name: getattr(study.settings, name) for name in ("method", "effort", "seed")},
        "prices": asdict(study.prices),
        "cover": asdict(study.cover),
        "frontier": [record_of(plan) for plan in study.frontier.plans],
        "endings": [record_of(ending) for ending in study.frontier.endings],
        "finished": study.finished,
        "answers": answers,
        "alternatives": _alternatives_records(study),
        "kept": {name: record_of(plan) for name, plan in study.kept.items()},
    }
    return packer.packed(document, hurried)


def read_study(data: bytes) -> Study:
    """The study in a file. Every plan is measured again from its sites, and nothing is solved."""
    try:
        step("Reading the study")
        packed = Packed(data)
        document = packed.document()
        if document["format"] != FORMAT or document["version"] < 1:
            raise ValueError("it is in another format")
        if document["version"] <= VERSION:
            return _study(document, packed)
    except DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"This file is damaged or is not a Frontier study ({cause}).") from error
    raise InputError(
        f"This study was saved by a newer Frontier (format {document['version']}, and this one reads up to "
        f"{VERSION}): update Frontier to open it."
    )


def _answer_record(question: Question, found: Answer) -> Record:
    asked = {"kind": question.kind, "value": question.value, "prove": question.prove}
    if found.plan is None:
        return asked | {"plan": None, "p": question.p, "reason": found.reason}
    return asked | {"plan": record_of(found.plan), "D_limit": found.D_limit}


def _alternatives_records(study: Study) -> list[Record]:
    """The latest few, as each takes a while to open."""
    found = [
        (question, answer.alternatives) for question, answer in study.answers.items() if answer.alternatives
    ]
    return [
        {"question": asdict(question), "found": alternatives_record(each)}
        for question, each in found[-MOST_ALTERNATIVES:]
    ]


def _alternatives(problem: Problem, record: Record) -> tuple[Question, Answer]:
    asked, found = record["question"], alternatives_of(problem, record["found"])
    unit_cost, facility_cost = (amount(cost, "A price") for cost in asked["costs"])
    question = Question(
        "alternatives",
        found.plans[0].p,
        amount(asked["value"], "A question"),
        apart=asked["apart"] and amount(asked["apart"], "A distance"),
        costs=(unit_cost, facility_cost),
    )
    return question, Answer(found.plans[0], alternatives=found)


def _answer(problem: Problem, record: Record) -> tuple[Question, Answer]:
    if record["plan"] is None:
        p, found = site_count(record["p"]), Answer(None, reason=str(record["reason"]))
    else:
        plan, limit = opened_plans(problem, [record["plan"]])[0], record["D_limit"]
        p, found = plan.p, Answer(plan, None if limit is None else amount(limit, "A limit"))
    value = math.copysign(amount(abs(record["value"]), "A question"), record["value"])  # credits may prevail
    return Question(record["kind"], p, value, bool(record["prove"])), found


def _study(document: Record, packed: Packed) -> Study:
    saved = document["scenario"]
    scenario = version_1.scenario_of(saved) if document["version"] == 1 else scenario_of(saved, packed)
    problem = scenario.problem()
    step("Checking the saved plans")
    prices = Prices(**document["prices"])
    priced, kept = problem.priced(prices), document["kept"]
    plans = opened_plans(priced, document["frontier"])
    plans.sort(key=lambda plan: (plan.p, plan.D))
    answers = [_answer(priced, record) for record in document["answers"]]
    answers += [_alternatives(priced, record) for record in document.get("alternatives", ())]
    study = Study(
        scenario=scenario,
        problem=problem,
        brief=Brief(**document["brief"]),
        settings=Settings(**document["settings"]),
        prices=prices,
        frontier=Frontier(tuple(plans), tuple(map(ending_of, document.get("endings", ())))),
        finished=bool(document["finished"]),
        answers=dict(answers),
        kept=dict(zip(kept, opened_plans(priced, list(kept.values())), strict=True)),
        cover=Cover(**{name: str(text) for name, text in document.get("cover", {}).items()}),
    )
    return without_faulty_results(study)
