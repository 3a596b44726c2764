"""The manual's examples run, its links lead somewhere, and its reference keeps in step with the code.

Blocks fenced as `sh` or `python` are executed in order, page by page, in an empty folder. A block whose fence
has `title="NAME"` is saved under that name instead.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

import berthwise
from scenarios.definition.scenario import Scenario

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+)")?\n((?:.*\n)*?)```$', re.MULTILINE)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [block for block in found if block[0] in ("sh", "python") or block[1]]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name_of)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {"__name__": "example"}
    for language, title, text in blocks(page):
        if title:
            (tmp_path / title).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, name_of(page), "exec"), names)
        else:
            done = subprocess.run(["sh", "-e", "-c", text], capture_output=True, text=True)
            assert done.returncode == 0, f"{text}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        for field in annotation.model_fields.values():
            yield from models_in(field.annotation)
    for argument in get_args(annotation):
        yield from models_in(argument)


def test_the_scenario_reference_lists_exactly_the_keys_and_defaults_of_the_schema():
    text = (ROOT / "docs/scenario-reference.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`\w+`(?:, `\w+`)*) \| (.*?) ?\|", text, re.MULTILINE)
    documented = {(key, default) for keys, default in rows for key in re.findall(r"\w+", keys)}
    fields = [item for model in models_in(Scenario) for item in model.model_fields.items()]
    assert {key for key, _ in documented} == {key for key, _ in fields}
    for key, field in fields:
        if isinstance(field.default, bool):
            assert (key, str(field.default).lower()) in documented
        elif isinstance(field.default, int | float):
            assert (key, f"{field.default:g}") in documented


def test_the_python_page_names_the_whole_public_interface():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in berthwise.__all__ if not re.search(rf"`{name}\b", text)] == []


def test_the_tour_names_only_files_that_exist():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`((?:berthwise|scenarios|terminal|optimizer|tests)/[\w/.]*)`", text)
    assert len(paths) > 20
    assert [path for path in paths if not (ROOT / path).exists()] == []
