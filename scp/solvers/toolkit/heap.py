"""A binary min-heap over two arrays, keys and items, for kernels."""

from scp.solvers.toolkit.arrays import Array, Index
from scp.support.jit import inlined


@inlined
def sift_down(keys: Array, items: Array, size: int, start: int, key: float, item: Index) -> None:
    """Overwrite the entry at ``start``, and move it down to where it belongs."""
    place = start
    while 2 * place + 1 < size:
        left = 2 * place + 1
        child = left + (keys[min(left + 1, size - 1)] < keys[left])
        if keys[child] >= key:
            break
        keys[place], items[place] = keys[child], items[child]
        place = child
    keys[place], items[place] = key, item


@inlined
def heapify(keys: Array, items: Array, size: int) -> None:
    for place in range(size // 2 - 1, -1, -1):
        sift_down(keys, items, size, place, keys[place], items[place])
