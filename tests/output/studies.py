"""Small solved studies for the tests of decisions, sentences, tables and maps."""

from dataclasses import replace

import numpy as np

from frontier import Points, make_problem
from frontier.judge.measure import measured_plan
from frontier.study.completing import completed
from frontier.study.examples.catalogue import example
from frontier.study.study import Brief, Study
from tests.support import QUICK

BOX = (0, 0, 10, 10)


def towns(count=30):
    rng = np.random.default_rng(3)
    names = ["</script><b>x", *(f"Town {k}" for k in range(1, count))]
    return Points(10 * rng.random((count, 2)), rng.integers(1, 9, count), names=names, weight_name="people")


def placed(problem, *sites, D=0.0):
    return measured_plan(problem, np.array(sites, float), D)


def study_of(problem, **brief):
    return Study(example("example:square-100"), problem, Brief(**{"ps": (2, 4), "p": 4} | brief), QUICK)


def solved(problem=None, **brief):
    return completed(study_of(problem or make_problem(towns(), box=BOX), **brief), lambda progress: None)


def asked(study, **changes):
    return completed(replace(study, brief=replace(study.brief, **changes)), lambda progress: None)
