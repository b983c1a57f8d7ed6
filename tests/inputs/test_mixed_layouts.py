"""However an instance is laid out, it is read rightly, or refused with options that read it."""

import os
from functools import partial
from random import Random

import numpy as np
import pytest

import scp
from scp.instance import as_csr
from tests.inputs.layouts import as_frame, as_text, as_workbook, draw
from tests.inputs.suggestions import suggested

BATCHES = int(os.environ.get("SCPBENCH_LAYOUT_BATCHES", 8))


def is_same(instance, drawn):
    if (instance.n_rows, instance.n_columns) != drawn.covers.shape:
        return False
    rows, columns = (
        [list(labels).index(name) for name in names]
        if set(labels or ()) == set(names)
        else list(range(len(names)))
        for labels, names in [
            (instance.row_labels, drawn.elements),
            (instance.column_labels, drawn.sets),
        ]
    )
    costs = drawn.costs or [1] * len(columns)
    matrix = as_csr(instance).toarray()[np.ix_(rows, columns)]
    return (matrix == drawn.covers).all() and instance.costs[columns].tolist() == costs


def reader(random, drawn, read):
    """A function from options to the instance, through text, a workbook or a frame."""
    kind = random.choice(["text", "text", "text", "workbook", "frame"])
    if kind == "frame" and drawn.has_header:
        frame = as_frame(drawn.rows, has_index=drawn.rows[0][0] == "" and random.random() < 0.5)
        return partial(scp.Instance.from_matrix, frame)
    if kind == "workbook":
        return partial(read, as_workbook(drawn.rows))
    delimiter = random.choice(",,;\t|")
    text = as_text(drawn.rows, delimiter, delimiter == ";" and random.random() < 0.5)
    has_title = drawn.has_header and random.random() < 0.15
    return partial(read, "Survey of sites\n\n" * has_title + text)


def fault(seed, read):
    drawn = draw(random := Random(seed))
    attempt = reader(random, drawn, read)
    options = drawn.options | ({"transpose": True} if drawn.is_turned else {})
    try:
        return None if is_same(attempt(**options), drawn) else "misread"
    except scp.InputError as refusal:
        # A suggestion that is itself refused fails the test: it should not have been made.
        followed = [attempt(**options | more) for more in suggested(refusal, drawn.radius)]
        return None if any(is_same(instance, drawn) for instance in followed) else str(refusal)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_any_mixture_gives_the_instance_or_a_way_to_it(read, batch):
    faults = {seed: fault(seed, read) for seed in range(60 * batch, 60 * batch + 60)}
    assert {seed: words for seed, words in faults.items() if words} == {}
