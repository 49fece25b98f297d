"""course.py, with a real virtual environment and a pip that only records its calls."""

import importlib.util
import subprocess

import pytest

from .common import ROOT


@pytest.fixture
def course(tmp_path):
    for name in ("course.py", "requirements.txt", "pyproject.toml"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("course", tmp_path / "course.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.installs, module.interrupt = [], False

    def step(command, remedy):
        if "install" not in command:
            subprocess.run(command, check=True)
        elif module.interrupt:
            raise KeyboardInterrupt
        else:
            module.installs.append(command)

    module.step = step
    return module


def test_an_install_is_finished_after_an_interruption_and_repeated_only_when_needed(course):
    course.interrupt = True
    with pytest.raises(SystemExit, match="Run the same command again"):
        course.main(["test"])
    course.interrupt = False
    course.install()
    assert len(course.installs) == 2 and all("--ignore-installed" in c for c in course.installs)
    course.install()
    assert len(course.installs) == 2

    (course.ROOT / "requirements.txt").write_text("numpy\n")
    course.install()
    assert len(course.installs) == 4 and "--ignore-installed" not in course.installs[-1]
    course.PYTHON.unlink()
    course.install()
    assert len(course.installs) == 6 and course.works("-m", "pip", "--version")


def test_jupyterlab_opens_lesson_00_on_loopback_with_its_default_login(course):
    command = course.command_for([])
    assert "--ip=127.0.0.1" in command and command[-1].endswith("00_start_here.ipynb")
    assert not any("token" in word.lower() for word in command if word.startswith("--"))
    assert course.command_for(["test", "-x"]) == ["-m", "pytest", "-x"]
    assert course.command_for(["refresh"]) == ["-m", "glmteach", "refresh"]
