"""Which notebooks Jupyter is told to trust, and so to run the scripts of."""

import json

import nbformat
import pytest
from nbformat.sign import NotebookNotary

from glmteach.classroom import cli
from glmteach.classroom.trust import SHIPPED, fingerprints, trust_shipped

from ..common import LESSONS, ROOT
from .folders import fill


@pytest.fixture(autouse=True)
def own_signatures_and_no_server(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.setattr(cli, "open_lab", lambda *_: 0)


def trusted(folder):
    """Of the first three lessons, as Jupyter's server decides it."""
    paths = [folder / lesson.name for lesson in LESSONS[:3]]
    with NotebookNotary() as notary:
        return [path.exists() and notary.check_signature(nbformat.read(path, 4)) for path in paths]


def test_the_list_of_shipped_notebooks_is_up_to_date():
    remedy = "run: python -m glmteach.classroom.trust"
    assert json.loads(SHIPPED.read_bytes()) == fingerprints(ROOT / "notebooks"), remedy


def test_only_an_unchanged_notebook_is_signed_whatever_its_line_endings(tmp_path):
    edited = LESSONS[0].read_bytes().replace(b"<script>", b"<script>alert(1);")
    from_windows = LESSONS[1].read_bytes().replace(b"\n", b"\r\n")
    trust_shipped(fill(tmp_path, {LESSONS[0].name: edited, LESSONS[1].name: from_windows}))
    assert trusted(tmp_path) == [False, True, False]


def test_lab_signs_nothing_from_a_source(tmp_path):
    edited = LESSONS[0].read_bytes().replace(b"<script>", b"<script>alert(1);")
    files = {LESSONS[0].name: edited, LESSONS[1].name: LESSONS[1].read_bytes()}
    source, mine = fill(tmp_path / "source", files), tmp_path / "mine"
    assert cli.main(["lab", str(mine), "--source", str(source)]) == 0
    assert trusted(mine) == [False, False, False]
    assert cli.main(["lab", str(mine)]) == 0
    assert trusted(mine) == [True, True, True] and trusted(source) == [False, True, False]


def test_lab_opens_even_if_nothing_can_be_signed(tmp_path, capsys):
    (tmp_path / "jupyter" / "notebook_secret").mkdir(parents=True)
    assert cli.main(["lab", str(tmp_path / "mine")]) == 0
    assert "could not be marked as trusted" in capsys.readouterr().out
