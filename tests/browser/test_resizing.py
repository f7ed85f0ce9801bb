"""Maps and charts follow the window, whenever Streamlit cleans up after a run that a later one replaced."""

import pytest

from benchmarks.browser import settle

KEEP_MODULES = """const create = URL.createObjectURL
window.modules = []
URL.createObjectURL = blob => (modules.push({ blob, url: create(blob) }), modules.at(-1).url)"""
RUN_TWICE = """async cleanUpLate => {
    const figures = { frontier_map: '.site-map', frontier_chart: '.js-plotly-plot' }
    for (const [name, selector] of Object.entries(figures)) {
        const texts = await Promise.all(modules.map(({ blob }) => blob.text()))
        const run = (await import(modules[texts.findIndex(text => text.includes(name))].url)).default
        const { wanted, parentElement } = document.querySelector(selector)
        const given = { data: wanted, parentElement, setTriggerValue() {} }
        const cleanUp = run(given)
        if (!cleanUpLate) cleanUp()
        run(given)
        if (cleanUpLate) cleanUp()
    }
}"""
ALL_FIT = """() => {
    const { view, stage } = document.querySelector('.site-map').map
    const plot = document.querySelector('.js-plotly-plot')
    return stage.clientWidth > 600 && view.width == stage.clientWidth
        && Math.abs(plot?.querySelector('.main-svg')?.clientWidth - plot?.clientWidth) <= 1
        && plot.querySelector('.scatterlayer .point')
}"""


@pytest.mark.parametrize("late", [False, True])
def test_figures_follow_the_window_after_a_replaced_run(page, address, late):
    with page.add_init_script(KEEP_MODULES):
        page.goto(address)
    settle(page)
    page.evaluate(RUN_TWICE, late)
    page.set_viewport_size({"width": 1920, "height": 1080})
    settle(page)
    assert page.evaluate(f"!!({ALL_FIT})()")
