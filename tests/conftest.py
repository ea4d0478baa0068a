from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of real graphs with known answers, which is not part of the project."""
    if not DATA.is_dir():
        pytest.skip("the reference data (../shared/data) is not beside this checkout")
    return DATA
