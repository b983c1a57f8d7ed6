"""A solution as GeoJSON: a point for each chosen site."""

import json
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from scp.errors import InputError
from scp.formats.solutions.contributions import contributions, worths_by_name
from scp.inputs.geography import Geography
from scp.inputs.messages import note
from scp.instance import Instance
from scp.support.numbers import plain

_SUMMARY = ("status", "goal", "lower_bound", "covered", "total_value", "upper_bound")


def require_geography(instance: Instance) -> Geography:
    if instance.geography is None:
        raise InputError("GeoJSON needs coordinates, and this instance was not made from points")
    return instance.geography


def site_features(
    instance: Instance, cover: Sequence[int], names: list[Hashable], details: Mapping[str, Any]
) -> str:
    """``cost`` and ``cover`` beside the features make it a JSON solution too."""
    geography, features = require_geography(instance), []
    if not geography.radius.unit:
        note("the coordinates are the table's x and y, so tell your GIS which system they are in")
    worths = worths_by_name(details)
    for column, name, own in zip(cover, names, contributions(instance, cover), strict=True):
        first, second = geography.sites[column].tolist()
        if geography.radius.unit:
            first, second = round(second - 360, 12) if second > 180 else second, first
        properties = {"name": name, "cost": plain(instance.costs[column])}
        properties |= {"covers": len(own.rows), "only_covers": len(own.own_rows)}
        if instance.values is not None:
            properties |= {"value": plain(own.value), "only_value": plain(own.own_value)}
        radius = geography.radius
        properties |= (
            {"radius_m": plain(radius.metres)} if radius.unit else {"radius": radius.length}
        )
        properties |= worths.get(name, {})
        geometry = {"type": "Point", "coordinates": [first, second]}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    document = {"type": "FeatureCollection", "features": features}
    document |= {key: details[key] for key in _SUMMARY if key in details}
    return json.dumps({**document, "cost": plain(instance.cost_of(cover)), "cover": names})
