import gc
import os
from pathlib import Path

import pytest

# No test may reach a real cloud, a real Prefect server or an instance-metadata address.
for name in [name for name in os.environ if name.startswith(("AWS_", "PREFECT_", "FSSPEC_"))]:
    del os.environ[name]
os.environ.update(
    AWS_EC2_METADATA_DISABLED="true",
    AWS_ACCESS_KEY_ID="testing",
    AWS_SECRET_ACCESS_KEY="testing",
    AWS_DEFAULT_REGION="us-east-1",
    AWS_ENDPOINT_URL="http://127.0.0.1:9",
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_LOGGING_LEVEL="WARNING",
    PREFECT_PROFILES_PATH=str(Path(__file__).parent / "no-profiles.toml"),
)
# Two processes run the tests, so threads would only wait for a core. The collector would spend its time on imports.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def data():
    """Other people's files (EIOPA workbooks, market data), which are not part of the project."""
    folder = os.environ.get("ALM_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("ALM_TEST_DATA does not name a folder of public data")
    return Path(folder).absolute()
