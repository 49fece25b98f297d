"""What the sheets tell a student, and what they must not give away."""

import re

import nbformat
import pytest

from ..common import ROOT, SOLUTIONS
from .running import TASKS, cells

each_sheet = pytest.mark.parametrize("solved", SOLUTIONS, ids=lambda path: path.stem)


def blank(sheet):
    path = ROOT / "notebooks" / "exercises" / SOLUTIONS[sheet - 1].name
    return {cell.id: cell for cell in nbformat.read(path, 4).cells}


@pytest.mark.parametrize("name", TASKS)
def test_a_proof_has_its_tag_and_a_list_of_what_it_must_contain(name):
    found = blank(int(name[0]))
    (question,) = (c.source for c in found.values() if c.source.startswith(f"## Exercise {name} "))
    is_proof = bool(re.search(r"\*\*(prove|derive)\*\*", question, re.IGNORECASE))
    tags = found[f"working-{name.replace('.', '-')}"].metadata.get("tags", [])
    items = question.partition("<summary>What a full answer contains")[2].count("\n- ")
    assert ("proof" in tags) == (items >= 3) == is_proof


@each_sheet
def test_the_foot_names_the_last_exercise_and_the_sheets_own_file(solved):
    sheet = int(solved.name[6])
    last = [name for name in TASKS if name.startswith(f"{sheet}.")][-1]
    *_, score, advice, _ = blank(sheet).values()
    assert score.source == f'show_score({sheet}, last="{last}")'
    assert f"\npytest --nbval-lax {solved.name}\n" in advice.source


@pytest.mark.parametrize("name", ["4.6", "7.8"])
def test_no_fit_that_holds_the_answer_is_supplied(name):
    space = {}
    exec("import numpy as np, pandas as pd, glmteach as gt", space)
    exec(blank(int(name[0]))[f"answer-{name.replace('.', '-')}"].source, space)
    assert not [key for key, value in space.items() if isinstance(value, space["gt"].Fit)]


def test_the_plots_to_diagnose_are_described_by_their_numbers_alone():
    texts = []
    for number in (8, 9, 10):
        cell = cells("8.8")[f"given-8-{number}"]
        assert re.fullmatch(r'look\(poisson_fit\("\w"\)\)', cell.source)
        texts.append(cell.outputs[0].data["text/plain"])
    assert len(set(texts)) == 3
    assert len({re.sub(r"[-\d.\[\]\s]", "", text) for text in texts}) == 1
