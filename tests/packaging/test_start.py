"""packaging/start.py: what it installs and when, and what it says when it may not."""

import importlib
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def system(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module("system_packages")


@pytest.fixture
def start(system, tmp_path, monkeypatch):
    """The script in a checkout of its own, with its commands noted in `start.commands` and not run."""
    start = importlib.import_module("start")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    environment = tmp_path / ".venv"
    commands = []

    def run(command, purpose):
        commands.append(command[2] if command[2] == "venv" else command[-1])
        environment.mkdir(exist_ok=True)

    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "ENVIRONMENT", environment)
    monkeypatch.setattr(start, "INSTALLED", environment / "installed.txt")
    monkeypatch.setattr(start, "environment_works", environment.exists)
    monkeypatch.setattr(start, "run", run)
    monkeypatch.setattr(start, "hand_over", lambda *arguments: sys.exit(arguments))
    monkeypatch.setattr(start, "commands", commands, raising=False)
    monkeypatch.setattr(system, "is_present", lambda need: True)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.chdir(tmp_path)
    return start


@pytest.fixture
def bare_linux(system, monkeypatch):
    """A system with the given package manager that lacks two libraries and venv. Gives the commands it ran."""

    def make(manager, root):
        ran = []
        absent = ("libEGL.so.1", "libxcb-cursor.so.0", system.VENV.name)
        monkeypatch.setattr(system.sys, "platform", "linux")
        monkeypatch.setattr(system, "is_present", lambda need: need.name not in absent)
        monkeypatch.setattr(system, "is_root", lambda: root)
        monkeypatch.setattr(system.shutil, "which", lambda name: name == manager)
        monkeypatch.setattr(system.subprocess, "call", lambda command, **_: ran.append(command) or 0)
        return ran

    return make


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_each_extra_is_installed_once(start):
    for extra in ("", "", "test", "", "test"):
        start.prepare((), extra)
    assert start.commands == ["venv", ".", ".[test]"]


def test_only_a_change_of_dependencies_installs_again(start, tmp_path):
    start.prepare((), "test")
    edit(tmp_path / "pyproject.toml", "line-length = 120", "line-length = 100")
    start.prepare((), "test")
    assert start.commands == ["venv", ".[test]"]
    edit(tmp_path / "pyproject.toml", '"lxml>=', '"lxml>=1,>=')
    start.prepare((), "test")
    assert start.commands == ["venv", ".[test]", ".[test]"]


def test_a_failed_install_is_tried_again(start, monkeypatch):
    start.ENVIRONMENT.mkdir()
    with monkeypatch.context() as failing:
        failing.setattr(start, "run", lambda *_: sys.exit("no network"))
        with pytest.raises(SystemExit):
            start.prepare(())
    start.prepare(())
    assert start.commands == ["."]


def test_a_folder_of_other_files_is_not_cleared(start):
    start.ENVIRONMENT.mkdir()
    (start.ENVIRONMENT / "thesis.xml").touch()
    with pytest.raises(SystemExit, match="holds other files"):
        start.create_environment()
    assert start.commands == []


@pytest.mark.parametrize(
    ("arguments", "handed"),
    [
        ([], ("-P", "-m", "workbench")),
        (["search", "my plays", "love"], ("-P", "-m", "workbench", "search", "my plays", "love")),
        (["test", "-k", "store"], ("-m", "pytest", "-k", "store")),
    ],
)
def test_arguments_pass_through(start, arguments, handed):
    with pytest.raises(SystemExit) as stop:
        start.main(arguments)
    assert stop.value.code == handed


@pytest.mark.parametrize(
    ("manager", "ending"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libegl1 libxcb-cursor0 python3.{}-venv"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd python xcb-util-cursor"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)' python3-pip"),
    ],
)
def test_without_root_one_message_gives_the_command(system, bare_linux, manager, ending):
    ran = bare_linux(manager, root=False)
    with pytest.raises(SystemExit) as stop:
        system.provide((*system.NO_SCREEN, *system.X11, system.VENV))
    assert stop.value.code.strip().endswith(ending.format(sys.version_info.minor))
    assert ran == []


def test_root_installs_what_is_missing_and_no_more(system, bare_linux):
    ran = bare_linux("apt-get", root=True)
    system.provide(system.NO_SCREEN)
    assert ran == [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", "libegl1"]]


def test_an_unknown_system_is_warned_and_tried(system, bare_linux, capsys):
    bare_linux("emerge", root=False)
    system.provide(system.NO_SCREEN)
    assert "libEGL.so.1" in capsys.readouterr().err


def test_a_library_is_present_only_if_it_loads(system):
    assert not system.is_present(system.Need("libno-such-thing.so.9", "", ""))
