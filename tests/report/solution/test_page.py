"""The page for one solution, its map, and GeoJSON."""

import json
import pickle
import re
from dataclasses import asdict

import numpy as np
import pytest

import scp
from scp.inputs.geography import Geography
from scp.inputs.neighbours import EARTH_RADIUS_METRES, on_sphere
from scp.inputs.options import Radius
from scp.report.solution.projection import projected
from tests.promises.snapshot import command

NAMES = ["</script><script>console.log(1)</script>", '"><img src=x>', "{{ 7 * 7 }} <!--", "Far"]
# The first three lie across the date line, 11 km apart.
SPOTS = [(0.5, 179.9), (0.5, 180), (0.5, -179.9), (0.25, 180)]
TOWNS = scp.Instance.from_points(dict(zip(NAMES, SPOTS, strict=True)), "12km", values=[5, 3, 1, 1])
LINE = scp.Instance.from_sets({"A": ["a", "b"], "B": ["b", "c"], "C": ["a", "c"]})


@pytest.fixture
def visit(browser, tmp_path):
    """Open a result's or a curve's page. Any console message, error or request fails the test."""
    tab, path, events = browser.new_page(has_touch=True), tmp_path / "page.html", []
    tab.set_default_timeout(300_000)
    tab.on("console", lambda message: events.append(message.text))
    tab.on("pageerror", lambda error: events.append(error))
    tab.on("request", lambda request: events.append(request.url))

    def opened(answer):
        path.write_text(answer, "utf-8") if isinstance(answer, str) else answer.save(path)
        tab.goto(path.as_uri())
        return tab

    yield opened
    tab.close()
    assert set(events) == {path.as_uri()}


def scale_of(tab):
    """Metres per pixel, by the bar, once the map is drawn."""
    tab.evaluate("new Promise(requestAnimationFrame)")
    length, unit = tab.locator(".scale").inner_text().split()
    return (
        float(length) * {"km": 1000, "m": 1}[unit] / tab.locator(".scale").bounding_box()["width"]
    )


def middle_of(canvas):
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_hover_and_every_way_to_zoom(visit):
    tab = visit(scp.solve(TOWNS, budget=1))
    tab.locator("#uncovered td").first.click()
    assert tab.locator(".tip div").all_inner_texts() == ["Far", "value: 1", "Not covered"]
    (x, y), near = middle_of(tab.locator("canvas")), scale_of(tab)
    tab.get_by_label("Zoom in").click()
    assert scale_of(tab) == pytest.approx(near / 2, rel=0.02)
    tab.get_by_label("Zoom out").click()
    tab.mouse.move(x, y)
    tab.mouse.down()
    tab.mouse.move(x, y + 0.25 * 111_195 / near / 2)
    tab.mouse.up()
    tab.mouse.move(x, y - 0.25 * 111_195 / near / 2)  # the site is a quarter of a degree north
    assert tab.locator(".tip div").all_inner_texts()[:2] == [NAMES[1], "Chosen site"]

    tab.get_by_label("Show everything").click()
    whole = scale_of(tab)
    assert whole > near
    touch = tab.context.new_cdp_session(tab)
    for kind, apart in (("Start", [40]), ("Move", [60]), ("Move", [80]), ("End", [])):
        fingers = [
            {"x": x + side * own, "y": y, "id": side + 1} for own in apart for side in (-1, 1)
        ]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    assert (pinched := scale_of(tab)) == pytest.approx(whole / 2, rel=0.02)
    tab.mouse.move(x, y)
    tab.evaluate("window.wheeled = new Promise(done => addEventListener('wheel', () => done())); 0")
    tab.mouse.wheel(0, -200)
    tab.evaluate("wheeled")
    assert scale_of(tab) < 0.7 * pinched


def test_names_stay_text_and_a_phone_needs_no_sideways_scrolling(visit):
    tab = visit(scp.solve(TOWNS, budget=2, forbid=[NAMES[1]], explain=True, alternatives=2))
    assert tab.locator("#chosen td:first-child").all_text_contents()[0] == NAMES[0]
    assert (tab.locator("script").count(), tab.locator("img").count()) == (3, 0)
    assert tab.locator("section").evaluate_all("all => all.map(own => own.id)") == [
        *("chosen", "uncovered", "worth", "alternatives", "input")
    ]
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360


def test_a_dot_of_the_curve_changes_the_map(visit):
    tab = visit(scp.coverage_curve(TOWNS))
    assert tab.locator(".if-short").is_visible()
    tab.get_by_role("button", name="Budget 2: 100%").click()
    assert tab.locator("option:checked").inner_text() == "Budget 2: 100% covered"
    assert not tab.locator(".if-short").is_visible()


def test_a_notebook_shows_a_map_of_many_points(visit):
    points = np.random.default_rng(1).random((9000, 2)) * 1000 + 5e6
    instance = scp.Instance.from_points(points, 300, sites=points[:2])
    tab = visit(scp.solve(instance, "greedy", budget=1)._repr_html_())
    frame = tab.frame_locator("iframe")
    inks = frame.locator("canvas").evaluate(
        """async canvas => {
            await new Promise(requestAnimationFrame);
            const { width, height } = canvas;
            const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
            return data.filter((red, at) => at % 4 === 0 && red > data[at + 2] + 100).length;
        }"""
    )
    assert inks > 4500  # most places are uncovered, and so orange
    assert "iframe" not in scp.solve(LINE)._repr_html_()


@pytest.mark.parametrize(
    ("instance", "options", "sentence"),
    [
        (LINE, {}, "2 sets cover all 3 elements, and no fewer can do that."),
        (LINE, {"times": 2}, "3 sets cover all 3 elements twice, and no fewer can do that."),
        (LINE, {"solver": "greedy"}, "2 sets cover all 3 elements, but fewer may do that too."),
        (
            TOWNS,
            {"at_least": "80%"},
            "1 site covers 90% of the total value within 12 km, and no fewer can reach 80%.",
        ),
        (
            LINE,
            {"budget": 0},
            "0 sets cover 0% of the 3 elements, and no choice of 0 sets covers more.",
        ),
        (
            TOWNS,
            {"budget": 1, "require": ["Far"]},
            "1 site covers 10% of the total value within 12 km, "
            "and no choice of 1 site covers more, given the required site.",
        ),
        (
            TOWNS,
            {"budget": 1, "forbid": ["Far"], "skip_uncoverable": True},
            "1 site covers 100% of the reachable value within 12 km, "
            "and no choice of 1 site covers more, given the forbidden site.",
        ),
        (
            TOWNS,
            {"times": 2, "skip_uncoverable": True},
            "4 sites cover 3 of 4 places twice within 12 km and the rest as often as possible, "
            "and no fewer can do that.",
        ),
    ],
)
def test_the_first_sentence_has_the_answer_and_its_bound(tmp_path, instance, options, sentence):
    scp.solve(instance, **options).save(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8").replace("\xa0", " ")
    assert re.search("<h1>(.*)</h1>", page)[1] == sentence


@pytest.mark.parametrize(("latitude", "longitude"), [(52, 5), (-17, 180), (89, 0)])
def test_a_place_is_inside_a_drawn_circle_if_it_is_within_reach(latitude, longitude):
    offsets = np.random.default_rng(2).uniform(-1, 1, (300, 2))
    points = (latitude, longitude) + offsets * (1, 180 if latitude > 80 else 2)
    plane = projected(Geography(points, points, Radius(70, "km")), np.arange(20))
    cosines = on_sphere(points) @ on_sphere(points[:20]).T
    apart = np.linalg.norm(plane.places[:, None] - plane.reaches[:, :2], axis=2)
    is_near = cosines >= np.cos(70_000 / EARTH_RADIUS_METRES)
    assert np.array_equal(apart <= plane.reaches[:, 2], is_near)
    assert np.ptp(plane.places) < 500_000


def test_a_map_of_the_world_is_cut_at_the_widest_gap():
    points = np.array([(0, 100), (40, 179), (40, -179), (-30, -60), (80, -70)], dtype=float)
    plane = projected(Geography(points, points, Radius(2000, "km")), np.arange(5))
    degrees = np.degrees(plane.places[:, 0] / EARTH_RADIUS_METRES)
    assert (plane.kind, degrees) == ("world", pytest.approx([0, 79, 81, 200, 190]))
    corners = np.degrees(plane.reaches[1].reshape(-1, 2) / EARTH_RADIUS_METRES)[:, ::-1]
    cosines = on_sphere(corners) @ on_sphere(np.array([[40.0, 79]]))[0]
    assert np.arccos(cosines) * EARTH_RADIUS_METRES == pytest.approx(2e6)


def test_coordinates_outlive_conditions_and_pickling_but_no_solver_sees_them(read, tmp_path):
    class Peeking(scp.Solver):
        def solve(self, instance, run):
            assert instance.geography is None
            run.record(range(instance.n_columns))

    text = "name,x,y\na,0,0\nb,5,1\nc,10,2\nd,90,3\n"
    instance = read(text, within=6, forbid=["a", "d"], require=["c"], skip_uncoverable=True)
    result = scp.solve(pickle.loads(pickle.dumps(instance)), Peeking())
    result.save(tmp_path / "sites.geojson")
    features = json.loads((tmp_path / "sites.geojson").read_text())["features"]
    assert [own["geometry"]["coordinates"] for own in features] == [[5, 1], [10, 2]]
    assert [own["properties"]["covers"] for own in features] == [3, 2]
    result.save(tmp_path / "page.html")
    assert "c (required)" in (tmp_path / "page.html").read_text("utf-8")
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(asdict(result))) == json.loads(json.dumps(vars(result)))


def test_geojson_has_longitude_first_and_is_a_solution_file(tmp_path):
    (towns := tmp_path / "towns.csv").write_text("name,lat,lon,n\na,52,359,7\nb,53,5,2\n")
    options = "--within", "1km", "--value-column", "n", "--budget", "1"
    sites = tmp_path / "sites.geojson"
    assert command("solve", towns, *options, "--explain", "-o", sites)[0] == 0
    (feature,) = json.loads(sites.read_text())["features"]
    assert feature["geometry"] == {"type": "Point", "coordinates": [-1, 52]}
    own = feature["properties"]
    assert (own["name"], own["value"], own["covered_without"], own["radius_m"]) == ("a", 7, 2, 1000)
    assert command("verify", towns, sites, *options)[0] == 0
    with pytest.raises(scp.InputError, match="GeoJSON needs coordinates"):
        scp.solve(LINE).save(sites)


def test_saved_json_is_the_same_from_python_and_the_command_line(tmp_path):
    scp.write(TOWNS, source := tmp_path / "towns.json")
    scp.solve(scp.read(source), budget=1, explain=True, alternatives=1).save(tmp_path / "own.json")
    printed = command("solve", source, "--budget", 1, "--explain", "--alternatives", 1, "--json")[1]
    saved = json.loads((tmp_path / "own.json").read_text())
    assert saved.items() <= json.loads(printed).items()
    assert (saved["uncovered"], len(saved["sets"]), saved["alternatives"]) == (["Far"], 1, [])


def test_a_table_speaks_of_values_and_of_what_would_fall_short(tmp_path):
    scp.solve(TOWNS, budget=1).save(table := tmp_path / "cover.csv")
    header, row = table.read_text().splitlines()
    assert (header.endswith("only_covers,value,only_value"), row[-4:]) == (True, ",9,9")
    scp.solve(LINE, times=[2, 1, 1]).save(table)
    assert table.read_text().splitlines()[1:] == ['A,1,2,"a; b"', 'C,1,2,"a; c"']
