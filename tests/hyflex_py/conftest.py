import pytest


@pytest.fixture
def study(tmp_path):
    """Write a study of the `moody` domain, with an instance file for each mood."""
    for mood in ("calm", "slow", "raises", "dies", "hangs"):
        (tmp_path / f"{mood}.txt").write_text(mood)

    def write(*lines, **keys):
        keys = {"domain": "moody", "instances": ["calm.txt"], "seeds": 2, "iterations": 5} | keys
        given = [f"{key} = {value!r}" for key, value in keys.items() if value is not None]
        (tmp_path / "study.toml").write_text("\n".join([*given, *lines]))
        return tmp_path / "study.toml"

    return write
