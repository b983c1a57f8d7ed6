"""Families of instances that are made from a few numbers."""

from scp.library.generators.planar import disks, routes
from scp.library.generators.sampled import rail, random
from scp.library.generators.specs import FAMILIES, canonical_spec, generate, usage
from scp.library.generators.structured import clr, code, cyc, steiner

__all__ = [
    "FAMILIES",
    "canonical_spec",
    "clr",
    "code",
    "cyc",
    "disks",
    "generate",
    "rail",
    "random",
    "routes",
    "steiner",
    "usage",
]
