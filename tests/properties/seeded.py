"""The settings of the property tests. FRAMEFLOW_EXAMPLES=50 runs fifty times as many examples."""

import os

from hypothesis import HealthCheck, settings


def seeded(examples):
    return settings(
        max_examples=examples * int(os.environ.get("FRAMEFLOW_EXAMPLES", "1")),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
