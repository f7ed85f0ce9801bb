"""The report on paper and on a phone."""

from dataclasses import replace

import pytest

from frontier import Points, Prices, make_problem
from frontier.output.report import report_html
from frontier.study.study import Cover
from tests.output.studies import BOX, placed, solved, towns

PIXELS_A_MM = 96 / 25.4
WIDTHS, HEIGHTS = (210 - 24, 215.9 - 24), (297 - 26, 279.4 - 26)  # of A4 and Letter, within the margins
OVERFLOWING = """() => [...document.querySelectorAll('table, figure, p, h1, h2, h3')]
    .filter(each => each.getBoundingClientRect().right > innerWidth + 1).map(each => each.textContent)"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    depots = Points([(5, 5)], names=["Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch"])
    study = solved(make_problem(towns(), box=BOX, existing=depots), ps=(1, 2, 3, 4, 5), p=3)
    kept = {
        f"The_plan_of_the_working_party_no_{k}": placed(study.problem, (k, 1), (k, 9)) for k in range(1, 7)
    }
    cover = Cover("Household waste recycling centres for the county: options for the committee")
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_bytes(
        report_html(replace(study, kept=kept, cover=cover, prices=Prices(123_456, 0, "EUR", "year")))
    )
    return path.as_uri()


def test_the_report_prints_whole_with_the_recommendation_on_one_page(page, report):
    page.emulate_media(media="print")
    for width, height in zip(WIDTHS, HEIGHTS, strict=True):
        page.set_viewport_size({"width": int(width * PIXELS_A_MM), "height": int(height * PIXELS_A_MM)})
        page.goto(report)
        assert page.evaluate(OVERFLOWING) == []
        assert page.locator(".first").bounding_box()["height"] < height * PIXELS_A_MM
    assert page.locator("th", has_text="working_party").count() == 6
    assert page.locator(".modebar-btn").count() == 0
    assert "Doing nothing costs" in page.locator(".first").inner_text()


def test_the_report_fits_a_phone(page, report):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(report)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
