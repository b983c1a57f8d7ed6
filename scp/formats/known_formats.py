"""Every file format. To add one, write a module that defines a ``Format``, and list it here."""

from scp.errors import InputError, unknown_name
from scp.formats import json_sets
from scp.formats.graphs import edge_list, numbered
from scp.formats.interface import Format
from scp.formats.models import lp, mps
from scp.formats.plain import coursera, hgr, lines, orlib, rail, steiner
from scp.formats.tables import geojson, matrix_market, numpy_files, text_table, workbook

FORMATS = (
    orlib.FORMAT,
    rail.FORMAT,
    steiner.FORMAT,
    hgr.FORMAT,
    mps.FORMAT,
    lp.FORMAT,
    text_table.FORMAT,
    json_sets.FORMAT,
    workbook.FORMAT,
    geojson.FORMAT,
    numbered.GR,
    numbered.DIMACS,
    edge_list.FORMAT,
    coursera.FORMAT,
    lines.FORMAT,
    matrix_market.FORMAT,
    numpy_files.NPY,
    numpy_files.NPZ,
)
FORMAT_NAMES = tuple(format.name for format in FORMATS)


def format_named(name: str) -> Format:
    if name not in FORMAT_NAMES:
        raise InputError(unknown_name("format", str(name), FORMAT_NAMES))
    return FORMATS[FORMAT_NAMES.index(name)]
