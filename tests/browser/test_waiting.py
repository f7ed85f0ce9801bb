"""A long change of the data shows its step, can be stopped, and outlasts other clicks."""

from contextlib import contextmanager

from benchmarks.browser import settle
from tests.browser.steps import shown, toggle
from tests.samples import write_extract


@contextmanager
def held_upload(page, folder):
    (folder / "hold").touch()
    page.locator("input[type=file]").first.set_input_files(write_extract(folder))
    page.get_by_text("Linking the communities to the roads").wait_for()
    yield
    (folder / "hold").unlink()
    settle(page)


def title(page):
    return page.get_by_test_id("stSidebar").locator("strong").first.inner_text()


def test_only_stop_ends_a_long_change(page, address, shared_folder):
    page.goto(address + "Data")
    settle(page)
    before = title(page)
    with held_upload(page, shared_folder):
        page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
        settle(page)
        assert "Linking" not in shown(page)
    toggle(page, "Prove the answers")
    assert title(page) == before
    assert page.get_by_role("button", name="Undo").inner_text().endswith("Undo proving the answers")

    with held_upload(page, shared_folder):
        page.get_by_text("Prove the answers", exact=True).click()
        page.wait_for_function("run.state == 'running'")  # the click has ended the run that waited
        page.reload()
        page.get_by_text("Linking the communities to the roads").wait_for()
    assert title(page) == "Hamlets"
    assert not page.get_by_label("Prove the answers", exact=True).is_checked()
    assert "starting values, not the law" in shown(page)
