import re
from dataclasses import replace

import pytest

from scp.report.outputs import write_outputs
from scp.report.renderers import page as page_module
from scp.report.renderers.page import page
from tests.report.campaigns import AWKWARD, DEGENERATE, FAILED, awkward, grid, instance, race


@pytest.fixture
def visit(browser, tmp_path):
    """Open a campaign's page. Any console message, error or request fails the test."""
    tab = browser.new_page()
    tab.set_default_timeout(300_000)
    address = (tmp_path / "report.html").as_uri()
    events = []
    tab.on("console", lambda message: events.append(message.text))
    tab.on("pageerror", lambda error: events.append(error))
    tab.on("request", lambda request: events.append(request.url))

    def opened(trial):
        write_outputs(trial, tmp_path)
        tab.goto(address)
        return tab

    yield opened
    tab.close()
    assert events == [address]


def test_tables_sort_by_number_and_the_picker_changes_the_plots(visit):
    trial = race({"a": [1000, FAILED, 200], "b": [100, 100, 300]})
    known = instance("i2", published_value=100, published_kind="best_known")
    tab = visit(replace(trial, instances=(*trial.instances[:2], known)))

    def order_by(title):
        tab.locator("#costs").get_by_role("button", name=title).first.click()
        return tab.locator("#costs td:first-child").all_inner_texts()

    assert tab.locator("#costs td.best").all_inner_texts() == ["100"] * 4 + ["200"] * 2
    assert order_by("M.R") == ["i2", "i0", "i1"]
    assert order_by("M.R") == ["i0", "i2", "i1"]
    assert order_by("Instance") == ["i0", "i1", "i2"]

    colours = tab.locator("#costs td span").evaluate_all(
        "spans => spans.map(span => getComputedStyle(span).backgroundColor)"
    )
    assert colours[0] == colours[1] != colours[2]

    tab.get_by_label("Instance", exact=False).and_(tab.locator("select")).select_option("i1")
    shown = tab.locator("#by-instance figure:visible")
    assert shown.evaluate_all("all => all.map(figure => figure.dataset.plot)") == [
        "convergence-i1",
        "time-to-target-i1",
    ]


def test_names_stay_text_and_a_phone_needs_no_sideways_scrolling(visit):
    names = ['"><script>console.log(1)</script>', *AWKWARD, "{{ 7 * 7 }}", "long" * 30]
    tab = visit(replace(awkward(names, n_instances=1), title=names[0]))
    assert tab.locator("#standings td:first-child").all_text_contents() == [*names[1:], names[0]]
    assert tab.locator("#costs .groups th[scope]").all_text_contents() == names
    assert set(names[:-1]) <= set(tab.locator("svg text").all_text_contents())
    assert tab.locator("script").count() == 1
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    closing = tab.locator("section").last.inner_text()
    for fact in ("scpbench run", "1 to 2", "numpy 2", "cores: 2"):
        assert fact in closing


def test_the_first_screen_holds_the_verdict_and_its_picture(visit):
    tab = visit(race({"a-1": [100, 101] * 3, "b:x=1,y=2": [103, 106] * 3}))
    assert (
        tab.locator("h1").inner_text() == "a-1 has the lowest mean gap, 0.50%, and beats b:x=1,y=2."
    )
    picture = tab.locator("header [data-plot=mean-gaps] svg")
    assert {"a-1", "0.50%", "4.50%"} <= set(picture.locator("text").all_text_contents())
    box = picture.bounding_box()
    assert box["y"] + box["height"] < tab.viewport_size["height"]
    assert tab.locator("#comparisons td").last.inner_text() == "beaten"


def test_a_small_grid_fits_a_laptop_without_scrolling(visit):
    tab = visit(grid({(a, p): 1 for a in (0.75, 0.95) for p in (0.25, 0.55, 0.75)}))
    assert tab.locator("#costs .scroll").evaluate("box => box.scrollWidth <= box.clientWidth")


@pytest.mark.parametrize("case", ["empty", "all failed"])
def test_a_page_with_nothing_to_show_says_so(visit, case):
    assert visit(DEGENERATE[case]).locator("h1").inner_text().startswith("No run")


def test_a_grid_gets_its_heat_map_and_the_page_repeats_exactly():
    trial = grid({(1, 1): 0, (1, 2): 1, (2, 1): 2, (2, 2): 3})
    html = page(trial)
    assert 'data-plot="grid-grasp"' in html
    assert "http" not in html.replace("http-equiv", "")
    assert html == page(trial)


def test_a_large_campaign_plots_the_instances_that_tell_solvers_apart(monkeypatch):
    monkeypatch.setattr(page_module, "MOST_PLOTTED", 1)
    html = page(race({"a": [100, 100, 100], "b": [101, 109, 100]}))
    assert re.findall('data-plot="convergence-(.*?)"', html) == ["i1"]
    assert "the other 2" in html


def test_plots_of_a_campaign_without_a_hit_get_a_target_within_reach():
    html = page(race({"a": [103, 107], "b": [104, 109]}))
    assert "No run reached the target" not in html
    assert "Instances within 7% of optimum" in html
    assert "Instances at optimum" in page(race({"a": [100, 107], "b": [104, 109]}))
