import os
import subprocess
import sys

import pytest

from optimizer.kernels.callees import APART

CALLEE = "from optimizer.kernels.compiling import kernel\nSIZE = {}\n@kernel\ndef inner():\n    return SIZE\n"
CALLER = """
import os, sys

def refuse_writing(event, arguments):  # as a file's mode would, but for the superuser too
    writes = arguments[2] & (os.O_WRONLY | os.O_RDWR) if event == "open" else event == "os.remove"
    if writes and str(arguments[0]).startswith(tuple(sys.argv[1:])):
        raise PermissionError(13, "Permission denied")

sys.addaudithook(refuse_writing)
from callee import inner
from optimizer.kernels.compiling import announcing, kernel
@kernel
def outer():
    return inner() + 1
with announcing(lambda how_often: print("once" if "once" in how_often else "always", end=" ")):
    print(outer())
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    env = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    env |= {"XDG_CACHE_HOME": str(tmp_path / "user"), "HOME": str(tmp_path / "user")}

    def run(callee, read_only=()):
        (tmp_path / "callee.py").write_text(callee)
        command = [
            sys.executable,
            "-B",
            str(tmp_path / "caller.py"),
            *(str(tmp_path / name) for name in read_only),
        ]
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout.strip()

    return run


def test_the_cache_follows_a_callee_in_another_file_and_survives_damage(run, tmp_path):
    assert run(CALLEE.format(1)) == "once 2"
    assert run("# a comment\n" + CALLEE.format(1)) == "2"
    assert run(CALLEE.format(5)) == "once 6"
    assert len(list(tmp_path.rglob("*.nbi"))) == (1 if APART else 2)  # the stale ones are gone
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert run(CALLEE.format(5)) == "once 6"


def test_a_read_only_install_uses_its_filled_cache_and_saves_the_rest_for_the_user(run, tmp_path):
    assert run(CALLEE.format(1)) == "once 2"
    assert run(CALLEE.format(1), read_only=["__pycache__", "user"]) == "2"
    assert run(CALLEE.format(5), read_only=["__pycache__"]) == "once 6"
    assert run(CALLEE.format(5), read_only=["__pycache__"]) == "6"
    assert list((tmp_path / "user").rglob("*.nbi"))


def test_where_nothing_can_be_saved_the_notice_does_not_say_once(run, tmp_path):
    # A file in a folder's place stops even the superuser.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "user").touch()
    assert run(CALLEE.format(1)) == "always 2"
