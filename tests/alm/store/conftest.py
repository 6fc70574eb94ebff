import pytest

from tests.support.services import object_store


@pytest.fixture(scope="module")
def s3():
    with object_store() as server:
        yield server
