"""`glmteach refresh` saves fresh outputs, and never loses a notebook."""

import os
import signal
import subprocess
import sys
import time

import nbformat
import pytest

from glmteach.classroom.cli import main

from ..common import write_notebook

STEPPER = "import glmteach as gt\ngt.stepper(gt.glm('y ~ x', gt.load('counts')))"


def test_outputs_are_saved_with_no_widget_state_and_the_same_bytes_each_time(tmp_path, capsys):
    path = write_notebook(tmp_path / "leçon 1.ipynb", STEPPER)
    assert main(["refresh", str(tmp_path)]) == 0
    first = path.read_bytes()
    notebook = nbformat.read(path, 4)
    (output,) = notebook.cells[0].outputs
    assert set(output.data) == {"text/html", "image/png", "text/plain"}
    assert "widgets" not in notebook.metadata and notebook.cells[0].source == STEPPER
    assert main(["refresh", str(path)]) == 0
    assert path.read_bytes() == first and capsys.readouterr().out.endswith("unchanged\n")
    assert list(tmp_path.iterdir()) == [path]


def test_a_slider_is_sent_nothing_while_its_cell_runs_since_that_can_hang(tmp_path):
    slider = "import ipywidgets\nshown = ipywidgets.interact(lambda t: print(t), t=3)"
    path = write_notebook(tmp_path / "a.ipynb", slider, "len(shown.widget.out.outputs)")
    assert main(["refresh", str(path)]) == 0
    first, second = nbformat.read(path, 4).cells
    assert [output.output_type for output in first.outputs] == ["display_data"]
    assert second.outputs[0].data["text/plain"] == "0"


def test_a_failing_notebook_is_left_alone_and_the_others_still_run(tmp_path, capsys):
    bad = write_notebook(tmp_path / "a.ipynb", "x = 1", "x / 0")
    good, before = write_notebook(tmp_path / "b.ipynb", "6 * 7"), bad.read_bytes()
    assert main(["refresh", str(tmp_path)]) == 1
    assert "cell 2 (ZeroDivisionError" in capsys.readouterr().err
    assert bad.read_bytes() == before and '"42"' in good.read_text()


def test_an_edit_made_during_the_run_is_kept(tmp_path, capsys):
    path = write_notebook(tmp_path / "a.ipynb", "open('a.ipynb', 'a').write('  ')")
    before = path.read_bytes()
    assert main(["refresh", str(path)]) == 1
    assert path.read_bytes() == before + b"  " and "edited while" in capsys.readouterr().err


@pytest.mark.parametrize("content", [None, b"", b"[1]", b"\xff\xfe", b'{"nbformat": 4}'])
def test_what_is_not_a_notebook_is_refused_in_a_sentence(tmp_path, capsys, content):
    path = tmp_path / "a.ipynb"
    if content is not None:
        path.write_bytes(content)
    assert main(["refresh", str(path)]) == 1
    assert "a.ipynb" in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal")
@pytest.mark.parametrize("command", ["refresh", "check"])
@pytest.mark.thorough
def test_ctrl_c_ends_in_one_line_and_leaves_no_kernel(command, tmp_path):
    pid = tmp_path / "pid"
    endless = f"import os\nopen({str(pid)!r}, 'w').write(str(os.getpid()))\nwhile True: pass"
    path = write_notebook(tmp_path / "a.ipynb", endless, "show_score(1)")
    before, deadline = path.read_bytes(), time.monotonic() + 60
    child = subprocess.Popen(
        [sys.executable, "-m", "glmteach", command, path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # as in a terminal
    )
    while not (pid.exists() and pid.read_text()) and time.monotonic() < deadline:
        time.sleep(0.1)
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=30)[1] == "glmteach: interrupted.\n"
    assert child.returncode == 130 and path.read_bytes() == before
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid.read_text()), 0)
