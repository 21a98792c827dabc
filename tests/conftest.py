import gc
import os

import pytest
from hypothesis import HealthCheck, Phase, settings

# As the command does: traces are millions of small tuples with no cycles, and nothing here needs
# the threads that NumPy would start.
gc.set_threshold(200_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# With this set, as in many containers, each of hundreds of processes would compile the sources.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

pytest.register_assert_rewrite("harness")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    phases=[Phase.generate],  # Shrinking would start sigrok-cli hundreds of times.
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
