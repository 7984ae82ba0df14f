import shutil
from pathlib import Path

import pytest

RELEASES = sorted((Path(__file__).parent.parent / "fixtures").glob("release-*"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    """A copy of what was recorded from a release. The originals never change."""
    return shutil.copytree(request.param, tmp_path / "release")
