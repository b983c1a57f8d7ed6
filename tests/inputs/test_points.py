import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import scp
from scp import Instance
from scp.inputs import neighbours
from scp.instance import as_csr
from tests.inputs.layouts import as_text, as_workbook, great_circles
from tests.inputs.suggestions import suggested

TOWNS = [["Acre", 48.1, 11.5, 4], ["Bray", 48.15, 11.55, 2.5], ["Cove", 48.2, 11.6, 3]]
ROWS = [["Town", "Latitude", "Longitude", "Cost"], *TOWNS]
SETS = {"Acre": ["Acre", "Bray"], "Bray": ["Acre", "Bray", "Cove"], "Cove": ["Bray", "Cove"]}
NEAR = Instance.from_sets(SETS, [4, 2.5, 3])
GEOJSON = {
    "type": "FeatureCollection",
    "features": [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [longitude, latitude, 520]},
            "properties": {"name": name, "cost": cost, "lat": 0},
        }
        for name, latitude, longitude, cost in TOWNS
    ],
}
FILES = {
    "csv": as_text(ROWS),
    "decimal commas": as_text(ROWS, ";", has_decimal_commas=True),
    "longitude first": as_text([[row[2], row[3], row[0], row[1]] for row in ROWS], "\t"),
    "spaces": as_text(ROWS, " "),
    "title": "Towns, 2024\n\n" + as_text(ROWS).replace("Latitude", "site_lat"),
    "xlsx": as_workbook(ROWS),
    "geojson": json.dumps(GEOJSON),
}


@pytest.mark.parametrize("data", FILES.values(), ids=FILES)
@pytest.mark.parametrize("radius", ["10km", "10000 m", "6.2MI"])
def test_points_in_any_file(read, data, radius):
    assert read(data, within=radius) == NEAR


def test_points_in_any_object():
    frame, by_name = pd.DataFrame(TOWNS, columns=ROWS[0]), {row[0]: row[1:3] for row in TOWNS}
    for points in (
        frame,
        frame.set_index("Town"),
        GEOJSON,
        SimpleNamespace(__geo_interface__=GEOJSON),
    ):
        assert Instance.from_points(points, "10km") == NEAR
    for layout in ("list", "records"):
        assert Instance.from_points(frame.to_dict(layout), "10km") == NEAR
    shapes = [SimpleNamespace(__geo_interface__=own["geometry"]) for own in GEOJSON["features"]]
    for points in (by_name, dict(zip(by_name, shapes, strict=True))):
        assert Instance.from_points(points, "10km", costs=[4, 2.5, 3]) == NEAR
    bare = Instance.from_points(np.array([*by_name.values()]), "10km", sites=[(48.1, 11.5)])
    assert bare == Instance.from_matrix([[1], [1], [0]])


@pytest.mark.parametrize("few_pairs", [10**9, 0], ids=["all pairs", "tree"])
@pytest.mark.parametrize("seed", range(4))
def test_the_entries_are_those_of_the_plain_formulas(monkeypatch, few_pairs, seed):
    monkeypatch.setattr(neighbours, "_FEW_PAIRS", few_pairs)
    monkeypatch.setattr(neighbours, "_BLOCK_ENTRIES", 100)
    generator = np.random.default_rng(seed)
    places, sites = (generator.uniform((-90, -180), (90, 180), (size, 2)) for size in (90, 40))
    for own in (sites, None):
        for kilometres in (0, 900, 7000, 30000):
            read = Instance.from_points(places, f"{kilometres}km", own)
            assert (as_csr(read).toarray() == (great_circles(places, own) <= kilometres)).all()
        offsets = places[:, None] - (places if own is None else own)[None]
        read = Instance.from_points(places, 40, own)
        assert (as_csr(read).toarray() == (np.hypot(*offsets.T).T <= 40)).all()


@pytest.mark.parametrize(
    ("points", "radius"),
    [
        ([(-17, 179.99), (-17, -179.99)], "3km"),
        ([(0, 359.99), (0, 0.01)], "3km"),
        ([(89.99, 0), (89.99, 180)], "3km"),
        ([(-90, 10), (-90, -120)], "0m"),
        ([(500.1, 700.1), (500.4, 700.5)], 0.5),
    ],
)
def test_the_date_line_the_poles_and_the_very_radius(points, radius):
    assert Instance.from_points(points, radius).n_entries == 4


def test_sites_in_another_file(read, sets_of, tmp_path):
    sites = tmp_path / "sites"
    sites.write_text("depot;lat;lon;Rent;owner\nNorth;48,2;11,6;7;us\nSouth;47;11;9;them\n")
    options = {"within": "10km", "sites": sites, "cost_column": "rent", "ignore": "owner"}
    for data in FILES.values():
        assert sets_of(read(data, **options)) == {
            "North": (7, {"Bray", "Cove"}),
            "South": (9, set()),
        }
    sites.write_text("depot,lat,lon\nNorth,11.6,48.2\n")
    with pytest.raises(scp.InputError, match="with their two coordinates swapped"):
        read(FILES["csv"], within="10km", sites=sites)


def test_towns_that_share_a_name(read, refusal):
    text = "name,x,y\nNewton,0,0\nAcre,0,9\nNewton,50,0\n,70,0\n"
    assert read(text, within=5).row_labels == (
        "Newton (row 2)",
        "Acre",
        "Newton (row 4)",
        "(row 5)",
    )
    assert read(text, within=5, forbid=["Newton (row 4)"]).n_columns == 3
    assert "among 'Newton (row 2)', 'Newton (row 4)'" in refusal(text, within=5, require="Newton")


@pytest.mark.parametrize(
    ("text", "options", "cause", "first"),
    [
        (FILES["csv"], {}, "has no radius", {"within": "10km"}),
        (FILES["geojson"], {"within": 10}, "needs a unit", {"within": "10km"}),
        (
            "lat,lon\n139.7,35.7\n135.5,34.7\n",
            {"within": "9km"},
            "line 2: 139.7 in column 'lat' is no latitude",
            {"coordinates": "lon,lat"},
        ),
        (
            FILES["csv"],
            {"within": "9km", "coordinates": "longitude,latitude"},
            "takes the latitude first",
            {"coordinates": "Latitude,Longitude"},
        ),
        (
            "x,y\n11.5,48.1\n12.5,49\n",
            {"within": 9},
            "look like degrees",
            {"within": "9km", "coordinates": "y,x"},
        ),
        ("easting,northing\n900,5\n990,7\n", {"within": "50m"}, "a bare number", {"within": "50"}),
        ("x,y,weight\n0,0,3\n9,9,4\n", {"within": 2}, "sites' costs", {"cost_column": "weight"}),
        (
            "x,y,type\n0,0,depot\n9,9,shop\n7,7,shop\n5,5,shop\n",
            {"within": 2},
            "which points are",
            {"ignore": ["type"]},
        ),
        ("town,X,Y,Z\na,1,2,3\n", {"within": 2}, "or sites with distances", {"coordinates": "X,Y"}),
    ],
)
def test_a_doubt_names_its_options(refusal, text, options, cause, first):
    message = refusal(text, **options)
    assert cause in message
    assert next(suggested(message)) == first


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("lat,lon\n48,11\n49,\n", {}, "line 3: the coordinate 'lon' is missing"),
        ("lat,lon\n48°6'N,11\n", {}, "not decimal degrees"),
        ("lat,lon\n48,nan\n", {}, "not decimal degrees"),
        ("lat,lon,cost\n48,11,3\n49,11,\n", {}, "line 3: site 2 has no cost"),
        ("lat,lon\n", {}, "there are no points"),
        (FILES["csv"], {"coordinates": "a,b"}, "no column is titled 'a'"),
        (FILES["csv"], {"transpose": True}, "does not apply to points"),
        (FILES["geojson"].replace('"Point"', '"Polygon"'), {}, "feature 1: its geometry is"),
        (FILES["geojson"].replace("11.55", "null"), {}, "feature 2: its coordinates are"),
    ],
)
def test_faults(refusal, text, options, cause):
    assert cause in refusal(text, within="9km", **options)


def test_sites_that_are_named_x_and_y_stay_sites(read):
    assert read(",x,y,z\nx,0,3,9\ny,3,0,9\nz,9,9,0\n", within=4).n_entries == 5


def test_too_many_entries_are_refused_before_they_are_built(monkeypatch):
    monkeypatch.setattr(neighbours, "MAX_LISTED_ENTRIES", 10**6)
    monkeypatch.setattr(neighbours, "grouped", None)
    with pytest.raises(scp.InputError, match="gives over 1,000,000 pairs"):
        Instance.from_points(np.random.default_rng(1).uniform(0, 900, (3000, 2)), 800)
