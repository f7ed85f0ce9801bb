"""A study as one file: a zip that holds `study.json`. docs/output-files.md describes the format."""

import io
import json
import zipfile
import zlib
from dataclasses import asdict, replace
from typing import Any

import shapely

from frontier.judge.faults import on_allowed_land
from frontier.model.checks import amount
from frontier.model.errors import InputError
from frontier.model.layers import Areas, Points
from frontier.model.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from frontier.model.results import Frontier
from frontier.model.settings import Prices, Settings
from frontier.study.scenario import Scenario
from frontier.study.study import Brief, Study
from frontier.tradeoff.questions import Answer, Question
from frontier.tradeoff.records import Record, plan_of, record_of

FORMAT, VERSION = "frontier-study", 1
SUFFIX = ".frontier"
MEMBER = "study.json"
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError),
)


def study_bytes(study: Study) -> bytes:
    """The file's content."""
    scenario = study.scenario
    document = {
        "format": FORMAT,
        "version": VERSION,
        "scenario": {
            "title": scenario.title,
            "units": scenario.units,
            "box": scenario.box,
            "close_within": scenario.close_within,
            "boundary": _areas_record(scenario.boundary) if scenario.boundary else None,
            "exclude": [_areas_record(areas) for areas in scenario.exclude],
            **{
                name: _points_record(getattr(scenario, name))
                for name in ("communities", "protect", "existing")
            },
        },
        "brief": asdict(study.brief),
        "settings": {name: getattr(study.settings, name) for name in ("method", "effort", "seed")},
        "prices": asdict(study.prices),
        "frontier": [record_of(plan) for plan in study.frontier.plans],
        "finished": study.finished,
        "answers": [
            {
                "kind": q.kind,
                "value": q.value,
                "prove": q.prove,
                "plan": record_of(a.plan),
                "D_limit": a.D_limit,
            }
            for q, a in study.answers.items()
            if q.is_plain
        ],
        "kept": {name: record_of(plan) for name, plan in study.kept.items()},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MEMBER, json.dumps(document, allow_nan=False))
    return buffer.getvalue()


def read_study(data: bytes) -> Study:
    """The study in a file. Every plan is measured again from its sites, and nothing is solved."""
    try:
        document = _document(data)
        newer = document["version"] > VERSION
        if not newer:
            return _study(document)
    except DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"This file is damaged or is not a Frontier study ({cause}).") from error
    raise InputError(
        f"This study was saved by a newer Frontier (format {document['version']}, and this one reads up to "
        f"{VERSION}): update Frontier to open it."
    )


def _document(data: bytes) -> Record:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = archive.getinfo(MEMBER).file_size
        if len(data) > MAX_FILE_BYTES or size > MAX_UNPACKED_BYTES:
            raise ValueError("it is larger than any study can be")
        with archive.open(MEMBER) as member:
            document: Record = json.loads(member.read(size + 1))
    if document["format"] != FORMAT or document["version"] < 1:
        raise ValueError("it is in another format")
    return document


def _study(document: Record) -> Study:
    saved = document["scenario"]
    scenario = Scenario(
        title=str(saved["title"]),
        communities=_points(saved["communities"]),
        box=saved["box"] and tuple(saved["box"]),
        boundary=saved["boundary"] and _areas(saved["boundary"]),
        exclude=tuple(map(_areas, saved["exclude"])),
        protect=saved["protect"] and _points(saved["protect"]),
        existing=saved["existing"] and _points(saved["existing"]),
        units=saved["units"],
        close_within=saved["close_within"],
    )
    problem = scenario.problem()
    answers = {}
    for entry in document["answers"]:
        plan, limit = plan_of(problem, entry["plan"]), entry["D_limit"]
        question = Question(entry["kind"], plan.p, amount(entry["value"], "A question"), bool(entry["prove"]))
        answers[question] = Answer(plan, None if limit is None else amount(limit, "A limit"))
    plans = sorted(
        (plan_of(problem, record) for record in document["frontier"]), key=lambda plan: (plan.p, plan.D)
    )
    if not all(
        all(on_allowed_land(problem, plan.flat)) for plan in (*plans, *(a.plan for a in answers.values()))
    ):
        raise ValueError("a stored plan is off the allowed land")
    study = Study(scenario, problem, Brief(**document["brief"]), Settings(**document["settings"]))
    return replace(
        study,
        prices=Prices(**document["prices"]),
        frontier=Frontier(tuple(plans)),
        finished=bool(document["finished"]),
        answers=answers,
        kept={name: plan_of(problem, record) for name, record in document["kept"].items()},
    )


def _points_record(points: Points | None) -> Record | None:
    if points is None:
        return None
    return {
        "xy": points.xy.tolist(),
        "weights": points.weights.tolist(),
        "protected": None if points.protected is None else points.protected.tolist(),
        **{name: getattr(points, name) for name in ("names", "crs", "weight_name", "notices")},
    }


def _points(record: Record) -> Points:
    fields: dict[str, Any] = {name: record[name] for name in ("names", "protected")}
    texts: dict[str, Any] = {name: record[name] and str(record[name]) for name in ("crs", "weight_name")}
    return Points(
        record["xy"], record["weights"], notices=list(map(str, record["notices"])), **fields, **texts
    )


def _areas_record(areas: Areas) -> Record:
    shapes = [shapely.to_wkb(shape, hex=True) for shape in areas.shapes]
    return {"wkb": shapes, "crs": areas.crs, "label": areas.label, "notices": areas.notices}


def _areas(record: Record) -> Areas:
    shapes = tuple(shapely.from_wkb(text) for text in record["wkb"])
    return Areas(
        shapes, record["crs"] and str(record["crs"]), str(record["label"]), tuple(map(str, record["notices"]))
    )
