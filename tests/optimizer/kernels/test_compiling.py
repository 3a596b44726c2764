import os
import subprocess
import sys

import pytest

CALLEE = "from optimizer.kernels.compiling import kernel\nSIZE = {}\n@kernel\ndef inner():\n    return SIZE\n"
CALLER = """
from callee import inner
from optimizer.kernels.compiling import announcing, kernel
@kernel
def outer():
    return inner() + 1
with announcing(lambda: print("compiling", end=" ")):
    print(outer())
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    env = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    env |= {"XDG_CACHE_HOME": str(tmp_path / "user"), "HOME": str(tmp_path / "user")}

    def run(callee):
        (tmp_path / "callee.py").write_text(callee)
        command = [sys.executable, "-B", str(tmp_path / "caller.py")]
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout.strip()

    return run


def test_the_cache_follows_a_callee_in_another_file_and_survives_damage(run, tmp_path):
    assert run(CALLEE.format(1)) == "compiling 2"
    assert run("# a comment\n" + CALLEE.format(1)) == "2"
    assert run(CALLEE.format(5)) == "compiling 6"
    assert len(list(tmp_path.rglob("*.nbi"))) == 2  # the stale ones are gone
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert run(CALLEE.format(5)) == "compiling 6"


def test_without_a_writable_folder_it_falls_back_to_the_users_and_then_to_none(run, tmp_path):
    # A file in a folder's place stops even the superuser.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "user").touch()
    assert run(CALLEE.format(1)) == "compiling 2"
    (tmp_path / "user").unlink()
    assert run(CALLEE.format(1)) == "compiling 2"
    assert list((tmp_path / "user").rglob("*.nbi"))
