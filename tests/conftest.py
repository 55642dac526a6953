import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ettree._compile import always_compile

always_compile()  # tests/test_first_run.py has processes that choose, or never compile

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def public():
    """The folder of public instances, with their answers in manifest.tsv."""
    folder = os.environ.get("ETTREE_PUBLIC")
    if not folder:
        pytest.skip("ETTREE_PUBLIC does not name the folder of public instances")
    return Path(folder)
