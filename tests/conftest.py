import pytest
from hypothesis import HealthCheck, Phase, settings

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
