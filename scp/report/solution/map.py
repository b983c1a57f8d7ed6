"""What ``map.js`` draws: the places, and for each solution its sites and what they leave out."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scp.inputs.neighbours import EARTH_RADIUS_METRES
from scp.instance.goals import Times
from scp.report.solution.projection import projected
from scp.report.solution.subject import Subject
from scp.support.numbers import amount_text, plain


class View(NamedTuple):
    """One solution. ``remarks`` are shown with a site's name, and give the order of importance."""

    title: str
    cover: Sequence[int]
    remarks: Mapping[int, list[str]] = {}


def map_data(subject: Subject, views: Sequence[View], first: int = 0) -> dict[str, Any] | None:
    """``first`` is the view to open with."""
    instance, geography = subject.instance, subject.geography
    if geography is None or not (views and instance.n_rows):
        return None
    columns = np.array(sorted({column for view in views for column in view.cover}), np.intp)
    plane, required = projected(geography, columns), set(subject.posed.required)
    position = {column: at for at, column in enumerate(columns.tolist())}
    values = instance.values
    return {
        "kind": plane.kind,
        "earth": EARTH_RADIUS_METRES,
        "unit": geography.radius.unit,
        "radius": subject.radius,
        "places": _packed(plane.places),
        "names": list(map(subject.element_name, range(instance.n_rows))),
        "values": None if values is None else list(map(plain, values.tolist())),
        "valueTitle": subject.value,
        "short": "Left short" if isinstance(instance.goal, Times) else "Not covered",
        "sites": _packed(plane.sites),
        "reaches": _packed(plane.reaches),
        "siteNames": list(map(subject.set_name, position)),
        "costs": [] if instance.has_unit_costs else list(map(amount_text, instance.costs[columns])),
        "required": [at for column, at in position.items() if column in required],
        "first": first,
        "views": [
            {
                "title": view.title,
                "sites": [position[column] for column in view.remarks or view.cover],
                "remarks": list(view.remarks.values()),
                "short": b64encode(np.packbits(subject.is_short(view.cover)).tobytes()).decode(),
            }
            for view in views
        ],
    }


def _packed(numbers: NDArray[np.float64]) -> str:
    return b64encode(np.clip(numbers, -1e37, 1e37).astype("<f4").tobytes()).decode()
