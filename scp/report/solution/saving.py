"""Save a solution or a curve as its file's name ends. What draws them is loaded late."""

import json
from collections.abc import Mapping
from typing import Any

from scp.curve import Curve
from scp.errors import InputError
from scp.formats.solutions import names_of_covers, write_solution
from scp.formats.solutions.keys import alternative_keys, solution_keys, worth_keys
from scp.formats.solutions.site_features import require_geography
from scp.formats.text.documents import VERSION
from scp.formats.writing import output_file, plain_suffix
from scp.inputs.messages import about_file
from scp.instance.conditions import PosedInstance
from scp.result import Result
from scp.support.numbers import plain

_PAGES = ".html", ".htm"
_PICTURES = ".png", ".svg", ".pdf"
_CURVE_ENDINGS = ".csv", ".tsv", ".json", *_PICTURES, *_PAGES


def check_solution_file(path: str, posed: PosedInstance) -> None:
    """Refuse before the search what could not be saved after it."""
    if plain_suffix(path) in (".xlsx", ".xls", *_PICTURES):
        raise InputError(f"{path}: end the name in .html, .geojson, .csv, .tsv, .json or .sol")
    if plain_suffix(path) == ".geojson":
        with about_file(path):
            require_geography(posed.given)


def save_solution(
    path: str, posed: PosedInstance, result: Result, details: Mapping[str, Any] | None = None
) -> None:
    """``details`` are the keys of ``solve --json``."""
    if result.cover is None:
        raise InputError("no solution was found, so there is none to save")
    check_solution_file(path, posed)
    if plain_suffix(path) in _PAGES:
        from scp.report.solution.page import solution_page

        _write(path, solution_page(posed, result, details or {}).encode())
    else:
        posed = posed.without_stand_ins()
        write_solution(path, posed.given, result.cover, details or _result_keys(posed, result))


def check_curve_file(path: str) -> None:
    if not path.lower().endswith(_CURVE_ENDINGS):
        raise InputError(f"{path}: end the name in one of {', '.join(_CURVE_ENDINGS)}")


def save_curve(
    path: str, posed: PosedInstance, curve: Curve, details: Mapping[str, Any] | None = None
) -> None:
    """``details`` are the keys of ``curve --json``."""
    check_curve_file(path)
    ending, details = plain_suffix(path), details or curve_keys(posed, curve)
    if ending in _PAGES:
        from scp.report.solution.page import curve_page

        content = curve_page(posed, curve, details).encode()
    elif ending in _PICTURES:
        from scp.report.plots.curve import curve_picture

        content = curve_picture(curve, details.get("instance", ""), ending[1:])
    elif ending == ".json":
        content = f"{json.dumps(details)}\n".encode()
    else:
        from scp.formats.solutions.curve_table import curve_table

        names = [point["cover"] for point in details["points"]]
        content = curve_table(curve, names, "," if ending == ".csv" else "\t").encode()
    _write(path, content)


def curve_keys(posed: PosedInstance, curve: Curve) -> dict[str, Any]:
    names = names_of_covers(posed.given, (point.cover for point in curve.points))
    numbers = "budget", "cost", "covered", "upper_bound"
    return {
        "goal": "budget",
        "total_value": plain(curve.total_value),
        "points": [
            {key: plain(getattr(point, key)) for key in numbers} | {"cover": cover}
            for point, cover in zip(curve.points, names, strict=True)
        ],
        "total_time": curve.total_time,
        "version": VERSION,
    }


def _result_keys(posed: PosedInstance, result: Result) -> dict[str, Any]:
    keys = solution_keys(posed, result)
    keys |= {} if result.alternatives_complete is None else alternative_keys(posed, result)
    return keys | (worth_keys(posed, result) if result.sets else {})


def _write(path: str, content: bytes) -> None:
    with output_file(path) as file:
        file.write(content)
