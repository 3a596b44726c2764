import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from tests.berthwise.board.planner import running
from tests.berthwise.command import finish, spawn

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("berthwise", "scenarios", "terminal", "optimizer")
SCRIPT = """
import berthwise, scenarios
berthwise.compare("storm-closure", policies="fcfs,spt", replications=2, out="out", workers=2)
print(berthwise.__file__, scenarios.__file__)
"""


def install(source, *options):
    """Copy the checkout to `source`, and have pip install that without a network."""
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
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", *offline, *options, source], check=True)


def declared(name, **platform):
    """The versions of a dependency that pyproject.toml allows on a platform."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name == name]
    return SpecifierSet(
        ",".join(str(need.specifier) for need in needs if not need.marker or need.marker.evaluate(platform))
    )


@pytest.mark.parametrize(("name", "broken"), [("highspy", "1.10.0"), ("typer", "0.25.0")])
def test_releases_that_are_known_to_fail_are_not_allowed(name, broken):
    assert broken not in declared(name)


@pytest.mark.parametrize(("machine", "allowed"), [("x86_64", ["0.62.1"]), ("arm64", ["0.62.1", "0.63.0"])])
def test_a_mac_gets_a_numba_that_has_wheels_for_it(machine, allowed):
    versions = declared("numba", sys_platform="darwin", platform_machine=machine)
    assert list(versions.filter(["0.62.1", "0.63.0"])) == allowed


def test_an_editable_install_is_found_from_the_parent_of_the_checkout(tmp_path):
    install(tmp_path / "berthwise", "--target", tmp_path / "site", "--editable")
    # -S and -E keep out the install that runs these tests.
    code = "import site; site.addsitedir('site'); import berthwise; print(berthwise.__file__)"
    status, out, err = finish(spawn(sys.executable, "-S", "-E", "-c", code, cwd=tmp_path))
    assert status == 0, err
    assert Path(out.strip()) == tmp_path / "berthwise" / "berthwise" / "__init__.py"


def test_a_wheel_holds_every_file_and_runs_where_nothing_can_be_cached(tmp_path):
    source, site, work = (tmp_path / name for name in ("source", "site", "work"))
    install(source, "--target", site)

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

    with running(cwd=work, env=env) as (_, tab):
        page = (site / "berthwise" / "board" / "web" / "index.html").read_text(encoding="utf-8")
        assert tab.client.get("/").text == page
        parts = re.findall(r'"/?(web/[\w.]+)"', page)
        assert {tab.client.get(part).status_code for part in parts} == {200}
