"""What makes a page a lesson. test_examples.py runs their code and checks what it prints."""

import re
import runpy
from itertools import pairwise

import pytest

import fishsim as fs
from tests.support import ROOT

LESSONS = sorted((ROOT / "docs" / "lessons").glob("[0-9]*.md"))
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)


def blocks(lesson):
    text = lesson.read_text(encoding="utf-8")
    return re.findall(r"^```(\w+)\n(.*?)\n?```", text, re.MULTILINE | re.DOTALL)


def code_of(lesson):
    return [body for language, body in blocks(lesson) if language == "python"]


def test_the_index_lists_the_six_lessons():
    index = (ROOT / "docs" / "lessons" / "index.md").read_text(encoding="utf-8")
    assert re.findall(r"\]\((\d.*?\.md)\)", index) == [lesson.name for lesson in LESSONS]
    assert len(LESSONS) == 6


@each_lesson
def test_a_lesson_has_aims_and_an_answer_to_every_exercise(lesson):
    teaching, exercises, answers = re.split(
        r"^## (?:Exercises|Answers)$", lesson.read_text(encoding="utf-8"), flags=re.MULTILINE
    )
    assert "## Aims" in teaching
    asked = re.findall(r"^(\d)\. ", exercises, re.MULTILINE)
    assert asked
    assert asked == re.findall(r"^\*\*(\d)\.\*\*", answers, re.MULTILINE)


@each_lesson
def test_a_lesson_shows_all_that_it_prints_and_draws(lesson):
    found = [*blocks(lesson), ("end", "")]
    for (_, body), (language, output) in pairwise(found):
        if "print(" in body or language == "text":
            assert language == "text" and output
    images = re.findall(r"^!\[", lesson.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(images) == "".join(code_of(lesson)).count("plt.show()") > 0


@each_lesson
def test_a_lesson_uses_only_the_public_interface(lesson):
    code = "\n".join(code_of(lesson))
    assert re.findall(r".*\bfishsim\b.*import.*|import fishsim.*", code) == ["import fishsim as fs"]
    assert not re.search(r"\._[a-z]", code)
    for package, name in re.findall(r"\bfs\.(?:(feedback|plots)\.)?(\w+)", code):
        assert name in (getattr(fs, package) if package else fs).__all__


@each_lesson
def test_a_lesson_converts_to_a_notebook(lesson):
    jupytext = pytest.importorskip("jupytext", reason="notebooks need the extra fishsim[docs]")
    import nbformat

    notebook = jupytext.read(lesson)
    nbformat.validate(notebook)
    assert [cell.source for cell in notebook.cells if cell.cell_type == "code"] == code_of(lesson)


def test_a_lessons_own_code_draws_its_figures(tmp_path):
    runpy.run_path(str(ROOT / "docs" / "draw_figures.py"))["draw_lesson"](LESSONS[0], tmp_path)
    kept = (ROOT / "docs" / "figures").glob("lesson-1-*")
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in kept}
