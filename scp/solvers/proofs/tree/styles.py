"""The two styles of ascent: a bold one that prunes sooner, and a cautious one that does not swing.

A node is cautious if it is a root, if its gap is wide, or if an ascent above it has swung.
"""

from typing import NamedTuple

from scp.solvers.proofs.tree.state import Node
from scp.support.jit import inlined

WIDE_GAP = 0.5  # as a share of the budget


class Style(NamedTuple):
    step: float  # a multiplier's, as a fraction of a typical multiplier
    step_product: float  # of that and a usage's step; the primal-dual method needs it small
    step_decay: float
    least_step: float
    own_scale: float  # how far a row's step follows its own multiplier, not the typical one
    busy_row: float  # a row with more columns in use takes shorter steps, or it would overshoot
    pooling: float  # how far a column's step follows the usual length, not its own
    momentum: float  # the share of a row's last shortfall that is kept
    extrapolation: float  # how many times its last move a usage is carried on
    mean_blend: float  # the newest usage's weight in the running mean
    columns_per_iteration: float
    optimism: float  # a lane is on course if this many times its last rise would prune it
    extension: float  # how many times longer an ascent may go on while a lane is on course


_CAUTIOUS = Style(
    step=0.6,
    step_product=0.35,
    step_decay=0.9,
    least_step=0.15,
    own_scale=0.23,
    busy_row=12.0,
    pooling=0.0,
    momentum=0.0,
    extrapolation=1.0,
    mean_blend=0.2,
    columns_per_iteration=20.0,
    optimism=1.8,
    extension=4.0,
)
# Tuned by counted work on random and Steiner instances. A little more of either step would swing.
_BOLD = Style(
    step=0.7,
    step_product=0.26,
    step_decay=0.86,
    least_step=0.025,
    own_scale=0.08,
    busy_row=10.0,
    pooling=0.2,
    momentum=0.49,
    extrapolation=2.7,
    mean_blend=0.07,
    columns_per_iteration=21.0,
    optimism=0.8,
    extension=6.0,
)


@inlined
def style_of(node: Node) -> Style:
    return _BOLD if node.status[0]["is_bold"] else _CAUTIOUS
