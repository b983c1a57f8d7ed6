from hypothesis import HealthCheck, settings

from scp.support.jit.batches import kernels_in
from scp.support.jit.loading import compile_ahead

# No deadline: the first example pays for loading kernels.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Compile on all cores at once, so that no test's output tells of compiling."""
    if not hasattr(config, "workerinput"):
        compile_ahead(kernels_in(["scp"]))
