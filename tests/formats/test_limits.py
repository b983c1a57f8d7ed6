"""Each limit is lowered, so that a small file crosses it."""

import gzip
import tracemalloc
from dataclasses import replace
from importlib import import_module

import pytest

from scp.formats import detection
from scp.formats.known_formats import FORMATS
from scp.formats.text import unpacking

NAMES = [f"n{number}" for number in range(30)]
PAIRS = "set,element\n" + "".join(f"S,{name}\n" for name in NAMES)
GRID = ",S\n" + "".join(f"{name},1\n" for name in NAMES)
MODEL = f"Min\n x\nst\n {' + '.join(NAMES)} >= 1\nEnd\n"


@pytest.mark.parametrize(
    ("limit", "text", "format", "kind"),
    [
        ("formats.text.tokens.MAX_NUMBERS", "1 30\n" + "1 " * 32, "orlib", "numbers"),
        ("formats.plain.hgr.MAX_LINES", "p hs 1 1\n1" + "\n" * 30, None, "lines"),
        (
            "formats.text.blocks.MAX_LINE_BYTES",
            "set,element\nS," + "a" * 30,
            None,
            "bytes in a line",
        ),
        ("inputs.tables.pairs.MAX_NAMES", PAIRS, None, "named elements"),
        ("inputs.tables.pairs.MAX_LISTED_ENTRIES", PAIRS, None, "entries"),
        ("inputs.cells.MAX_NAMES", GRID, None, "named rows"),
        ("inputs.incidence.MAX_LISTED_ENTRIES", GRID, None, "entries"),
        ("formats.text.named_lines.MAX_DISTINCT_NAMES", " ".join(NAMES), "lines", "names"),
        ("formats.text.named_lines.MAX_LISTED_ENTRIES", "1 " * 30, "lines", "entries"),
        ("formats.text.documents.MAX_NAMES", '{"sets": [' + "[]," * 40 + "[]]}", None, "lists"),
        ("formats.json_sets.MAX_NAMES", f'{{"S": {list(range(30))}}}', None, "named elements"),
        ("formats.models.highs_reader.MAX_NAMES", MODEL, None, "different names and numbers"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_limit_is_named(refusal, monkeypatch, limit, text, format, kind):
    module, _, name = limit.rpartition(".")
    monkeypatch.setattr(import_module(f"scp.{module}"), name, 20)
    assert f"over the limit of 20 {kind}" in refusal(text, format)


def test_punctuation_within_json_names_is_not_counted(read, monkeypatch):
    monkeypatch.setattr("scp.formats.text.documents.MAX_NAMES", 20)
    assert read('{"S": ["\\\\", "\\"' + "[:" * 99 + '"]}').n_rows == 2


@pytest.mark.parametrize(("start", "name"), [(b'{"sets": [', "json"), (b"set,element\n", "csv")])
def test_a_packed_file_is_refused_before_it_is_unpacked(refusal, monkeypatch, start, name):
    small = [replace(format, max_bytes=2**20) for format in FORMATS]
    monkeypatch.setattr(detection, "FORMATS", small)
    monkeypatch.setattr(unpacking, "_CHECK_EVERY_BYTES", 2**19)
    packed = gzip.compress(start + b"1,1\n" * 2**23, 1)
    tracemalloc.start()
    try:
        assert f"over the limit of 1,048,576 bytes for {name}" in refusal(packed)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()
