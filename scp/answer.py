"""What a result and a curve share: they remember their problem, and so can show themselves."""

from collections.abc import Callable
from typing import Any, TypeVar

from scp.errors import InputError, Interrupted
from scp.instance.conditions import PosedInstance


class Answer:
    # A slot and no field, so that ``asdict``, ``vars`` and a pickle hold no instance.
    __slots__ = ("_posed",)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def _problem(self) -> PosedInstance:
        if (posed := getattr(self, "_posed", None)) is None:
            raise InputError("this is a copy without its instance; save the original instead")
        return posed  # type: ignore[no-any-return]


Own = TypeVar("Own", bound=Answer)


def remembering(posed: PosedInstance, work: Callable[[], Own]) -> Own:
    """The answer that ``work`` gives, or leaves on Ctrl-C, tied to its problem."""
    try:
        answer = work()
    except Interrupted as interruption:
        object.__setattr__(interruption.result, "_posed", posed)
        raise
    object.__setattr__(answer, "_posed", posed)
    return answer
