import pytest

from tests.shared_fits import shared_fits  # noqa: F401


@pytest.fixture(autouse=True)
def _fit_once(request):
    """These tests compare the commands with the library, on the same rows."""
    request.getfixturevalue("shared_fits")
