"""The exam and the project: their marks add up, and the exam's printouts are real."""

import re

import nbformat

from ..common import PAPERS, markdown

EXAM, PROJECT = PAPERS
MARKS = r'<span class="marks">\[(\d+)\]</span>'
TOTAL = r'<span class="marks">\[(\d+) marks\]</span>'


def numbers(pattern, text):
    return [int(number) for number in re.findall(pattern, text)]


def students_copy(paper):
    return paper.parent.with_name("exercises") / paper.name


def test_the_exams_parts_add_up_to_its_questions_and_those_to_its_total():
    cover, *questions = markdown(students_copy(EXAM)).split("## Question ")
    totals = [sum(numbers(MARKS, question)) for question in questions]
    assert len(totals) == 5 and totals == numbers(TOTAL, "".join(questions))
    assert [sum(totals)] == numbers(r"There are (\d+) marks", cover)


def test_the_scheme_awards_exactly_the_marks_of_each_part():
    cells = nbformat.read(EXAM, 4).cells
    parts = [k for k, cell in enumerate(cells) if re.match(r"\*\*\([a-z]\)", cell.source)]
    assert len(parts) == len(numbers(MARKS, markdown(students_copy(EXAM))))
    for k in parts:
        part, scheme = cells[k].source, cells[k + 1].source
        assert "BEGIN MARK SCHEME" in scheme, part
        assert numbers(MARKS, part) == [sum(numbers(MARKS, scheme))], part


def test_each_printout_in_the_exam_is_the_output_of_the_cell_above_it():
    """nbval holds that output to the package."""
    cells = nbformat.read(EXAM, 4).cells
    printouts = {
        k: block
        for k, cell in enumerate(cells)
        for block in re.findall(r"(?s)```text\n(.*?)```", cell.source)
    }
    assert len(printouts) == 3
    for k, block in printouts.items():
        assert [output.text for output in cells[k - 1].outputs] == [block]


def test_a_students_copy_has_no_code_no_empty_cell_and_no_place_for_an_answer():
    for paper in PAPERS:
        for cell in nbformat.read(students_copy(paper), 4).cells:
            assert cell.cell_type == "markdown" and cell.source.strip() and not cell.metadata
            assert "Double-click" not in cell.source


def test_the_rubric_adds_up():
    brief = markdown(students_copy(PROJECT))
    assert [sum(numbers(MARKS, brief))] == numbers(TOTAL, brief)


def test_the_model_report_follows_the_brief():
    brief = markdown(students_copy(PROJECT))
    report = markdown(PROJECT).partition("## Model report")[2].partition("## Notes for markers")[0]
    assert re.findall(r"(?m)^### (.*)", report) == re.findall(r"(?m)^\d\. \*\*(.*?)\.\*\*", brief)
    (paragraph,) = re.findall(r"(?m)^> (.*)", report)
    assert len(paragraph.split()) <= numbers(r"at most (\d+) words", brief)[0]
    assert len(report.split()) <= 2000
