"""What info says of symmetry."""

import json

import pytest

from scp.cli import symmetry_facts as module
from scp.cli.symmetry_facts import symmetry_facts, symmetry_text
from scp.library.generators import generate
from scp.solvers.symmetry.automorphisms import WorkLimit
from tests.helpers import build, scpbench


@pytest.mark.parametrize(
    ("instance", "text"),
    [
        (generate("cyc:k=6"), "1 column orbit, under a group of size 46,080"),
        (generate("random:rows=20,columns=30,density=0.3"), "none"),
        (build([[0, 1], [1, 2], []], [1, 1, 1, 1]), "3 column orbits, under a group of size 2"),
        (build([range(2000)], [1] * 2000), "1 column orbit, under a group of size 3.3e5735"),
        (build([], []), "not determined"),
    ],
)
def test_orbits_and_size(instance, text):
    assert symmetry_text(json.loads(json.dumps(symmetry_facts(instance)))) == text


def test_a_part_of_the_group_is_not_passed_off_as_all(monkeypatch):
    monkeypatch.setattr(module, "_LIMIT", WorkLimit(1e9, in_all=0))
    assert set(symmetry_facts(generate("cyc:k=6")).values()) == {None}


def test_info_has_the_keys():
    facts = json.loads(scpbench("info", "code:q=2,n=4,radius=1", "--json").stdout)
    assert (facts["column_orbits"], facts["group_size"]) == (1, 1920)
