import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.berthwise.command import finish, spawn

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("berthwise", "scenarios", "terminal", "optimizer")
SCRIPT = """
import berthwise, scenarios
berthwise.compare("storm-closure", policies="fcfs,spt", replications=2, out="out", workers=2)
print(berthwise.__file__, scenarios.__file__)
"""


def test_a_wheel_holds_every_file_and_runs_where_nothing_can_be_cached(tmp_path):
    source, site, work = (tmp_path / name for name in ("source", "site", "work"))
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    offline = (
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        "--no-compile",
        "--disable-pip-version-check",
    )
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", site, source], check=True
    )

    def files(root):
        return {path.relative_to(root) for package in PACKAGES for path in (root / package).rglob("*.*")}

    assert files(site) == files(source)

    # Files where folders would have to be made stop even root from writing there.
    for init in site.rglob("__init__.py"):
        (init.parent / "__pycache__").touch()
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(source / "LICENSE"))
    work.mkdir()
    (work / "script.py").write_text(SCRIPT)  # with no __main__ guard, as people write them
    env = os.environ | blocked | {"PYTHONPATH": str(site)}
    status, out, err = finish(spawn(sys.executable, "script.py", cwd=work, env=env))
    assert status == 0, err
    assert out.count(str(site)) == 2
    assert (work / "out" / "report.html").stat().st_size > 1000
