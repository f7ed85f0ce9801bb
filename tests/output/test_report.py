"""What the report says, and where."""

import re
from dataclasses import replace

import pytest

from frontier import Points, make_problem
from frontier.output.choices import backups_sentence
from frontier.output.report import report_html
from frontier.output.report.appendix import SCRIPT
from frontier.study.choosing import alternatives_of
from frontier.study.completing import completed
from tests.output.studies import BOX, placed, study_of, towns


@pytest.fixture(scope="module")
def study():
    problem = make_problem(towns(), box=BOX, existing=Points([(5, 5)], names=["Old Yard"]))
    unsolved = study_of(problem, ps=(2, 3), p=3, ask="setback", setback=0.5)
    return completed(unsolved, lambda progress: None, choices=True)


@pytest.fixture(scope="module")
def report(study):
    return SCRIPT.sub("", report_html(study).decode().rpartition("<body>")[2])


@pytest.mark.slow
def test_the_first_page_prices_the_backups_and_says_what_its_count_of_neighbours_counts(report):
    first = report.partition("</section>")[0]
    assert "If one site falls through, its backup adds" in first
    assert "Neighbours are counted from the fence (each community counts at its centre)." in first


def test_alternatives_and_backups_share_one_table_that_gives_no_site_a_second_number(report):
    part = report.partition("<h2>The alternatives</h2>")[2].partition("<h2>")[0]
    assert re.findall(r"<th[^>]*>([^<]+)</th>", part) == [
        *(f"Plan {letter}" for letter in "ABC"),
        *(f"Without site {k}" for k in (1, 2, 3)),
    ]
    assert part.count("<table") == 1
    assert "<td>Site " not in part
    assert "Plan B: B1 is " in part


def test_existing_facilities_are_named_and_no_name_is_markup(report):
    assert "Old Yard (E1)" in report
    assert "<b>x" not in report


def test_the_backups_are_summed_up_with_the_sites_that_have_none(study):
    problem = make_problem(Points([(1, 5), (9, 5)]), box=BOX)
    best, near, far = (placed(problem, (1, y), (9, 6)) for y in (6, 6.2, 7))
    found = replace(alternatives_of(study), plans=(best,))
    assert backups_sentence(problem, replace(found, backups=(far, near))) == (
        "If one site falls through, its backup adds 10% to 50% to the cost."
    )
    assert backups_sentence(problem, replace(found, backups=(near, None))) == (
        "If one site falls through, its backup adds 10% to the cost. No backup was found for site 2."
    )
