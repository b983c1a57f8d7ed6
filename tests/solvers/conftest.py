import pytest

from scp.solvers.methods import small
from scp.solvers.methods.goals import small as small_for_goals


@pytest.fixture(autouse=True, scope="module")
def compiled_methods_only():
    """These tests use tiny instances to reach the compiled methods, so `small` stands aside."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(small, "work", lambda _: iter(()))
        patch.setattr(small_for_goals, "work", lambda _: iter(()))
        yield
