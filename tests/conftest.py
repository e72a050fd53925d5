import pytest


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """No test reads or writes the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PAINLEVE_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield
