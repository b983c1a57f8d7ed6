from dataclasses import replace

import numpy as np
import pytest

import scp
from scp.formats.solutions import read_solution
from scp.instance import from_columns
from scp.instance.goals import Budget
from scp.library import catalogue, generators, paper
from scp.library.fingerprint import fingerprint
from tests.helpers import DATA, build, existing


def test_fingerprint_follows_matrix_and_costs_but_not_labels():
    instance = build([[0, 1], [1, 2]], [1, 2, 3])
    assert fingerprint(replace(instance, column_labels=("a", "b", "c"))) == fingerprint(instance)
    assert fingerprint(build([[1, 0, 0], [2, 1]], [1.0, 2.0, 3.0])) == fingerprint(instance)
    others = [
        instance,
        instance.unicost(),
        build([[0], [1, 2]], [1, 2, 3]),
        build([[0, 1], [2]], [1, 2, 3]),
        build([[0, 1], [1, 2]], [1, 2, 3, 0]),
    ]
    assert len(set(map(fingerprint, others))) == len(others)


def test_names_and_aliases_are_distinct():
    names = [n.lower() for entry in catalogue.entries() for n in (entry.name, *entry.aliases)]
    assert len(set(names)) == len(names)
    assert catalogue.find("4.10").name == "scp410"
    assert catalogue.find("nrg.1").name == "scpnrg1"
    assert catalogue.find("scp411") is None


def test_the_papers_labels_and_types_are_the_catalogues():
    for name, described in paper.INSTANCES.items():
        entry = catalogue.find(described.label)
        assert (entry.name, entry.type) == (name, described.type)
    assert sum(row.mean_total_time for row in paper.RESULTS["grasp"].values()) == pytest.approx(
        1291.4
    )


@pytest.mark.parametrize(
    ("name", "costs", "value", "kind"),
    [
        ("scp41", "weighted", 429, "optimal"),
        ("scp41", "unicost", 38, "optimal"),
        ("scp51", "unicost", 34, "optimal"),
        ("scp61", "unicost", 21, "best_known"),
        ("scpnre1", "weighted", 29, "optimal"),
        ("data.81", "unicost", 61, "optimal"),
        ("scpcyc10", "unicost", 1792, "best_known"),
        ("rail2536", "weighted", 689, "best_known"),
        ("rail4872", "weighted", 1526, "best_known"),
    ],
)
def test_published_values(name, costs, value, kind):
    reference = getattr(catalogue.find(name), costs)
    assert (reference.value, reference.kind) == (value, kind)


def test_a_proved_bound_lies_below_a_best_known_value_and_is_found_by_content():
    known = [own for entry in catalogue.entries() for own in (entry.own, entry.unicost)]
    bounded = [own for own in known if own.lower_bound is not None]
    assert bounded
    for own in bounded:
        assert own.kind == "best_known"
        assert 0 < own.lower_bound < own.value
        assert catalogue.proved_bound(own.name, own.fingerprint) == own.lower_bound
        assert catalogue.proved_bound(own.name, "other content") is None
    assert catalogue.proved_bound("scp41", catalogue.find("scp41").own.fingerprint) == 429
    assert catalogue.proved_bound("no such name", "content") is None


def test_references_are_found_by_content(monkeypatch):
    instance = build([[0, 1], [1, 2]], [1, 2, 3])
    entry = replace(
        catalogue.find("scp41"),
        n_rows=2,
        n_columns=3,
        weighted=catalogue.Reference("tiny", 2, "optimal", fingerprint(instance)),
        unicost=catalogue.Reference("tiny", 1, "optimal", fingerprint(instance.unicost())),
    )
    monkeypatch.setattr(catalogue, "entries", lambda: (entry,))
    assert catalogue.reference_for(instance) == entry.weighted
    assert catalogue.reference_for(instance.unicost()) == entry.unicost
    assert catalogue.reference_for(replace(instance, costs=instance.costs * 2)) is None


@pytest.mark.parametrize("name", ["scp41", "scpe1", "scpcyc06", "data.27", "rail516"])
def test_public_files_have_the_catalogues_fingerprints(name):
    entry = catalogue.find(name)
    file = name if entry.format == "steiner" else f"{name}.txt"
    instance = scp.read(existing(DATA / file), entry.format)
    assert catalogue.reference_for(instance) == entry.own
    assert catalogue.reference_for(instance.unicost()) == entry.unicost


def test_the_largest_rail_files_are_matched_by_size_and_marked_unchecked():
    rows, columns = 2586, 920683
    starts = np.append(np.arange(columns), columns + 1)
    costs = 1 + np.arange(columns) % 2
    instance = from_columns(starts, np.arange(columns + 1) % rows, rows, costs)
    reference = catalogue.reference_for(instance)
    assert (reference.name, reference.value, reference.checked) == ("rail2586", 947, False)
    assert catalogue.reference_for(instance.unicost()).value == 518
    assert catalogue.reference_for(replace(instance, goal=Budget(10))) is None
    assert catalogue.reference_for(generators.rail(rows, columns, per_column=1)) is None


def test_a_public_cover_of_scpcyc10_has_the_catalogues_value():
    instance = scp.read(existing(DATA / "scpcyc10.txt"))
    cover = read_solution(existing(DATA.parent / "hard/scpcyc10-1792.sol"), instance).columns
    assert len(instance.uncovered_rows(cover)) == 0
    assert instance.cost_of(cover) == catalogue.reference_for(instance).value
