"""Windows, disks without locks, and cache folders that cannot be written."""

import errno
import os
import shlex
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from spawnest import locks
from spawnest.cli.project import _change_folder_command
from spawnest.errors import InputError
from spawnest.pipeline.job_environment import python_command
from spawnest.pipeline.lock import lock_project

posix_only = pytest.mark.skipif(os.name == "nt", reason="This does not apply to Windows.")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_windows_gets_a_quoted_path_and_no_shell_script():
    plain, spaced = r"C:\spawnest\python.exe", r"C:\Program Files (x86)\R&D\python.exe"
    assert python_command(plain, windows=True) == plain
    assert python_command(spaced, windows=True) == f'"{spaced}"'
    assert not any(Path().iterdir())
    assert _change_folder_command(r"D:\my streams", windows=True) == r'pushd "D:\my streams"'


@posix_only
def test_a_shell_can_start_a_python_with_a_space_in_its_path(tmp_path):
    (tmp_path / "Jo's python").symlink_to(sys.executable)
    command = python_command(str(tmp_path / "Jo's python"))
    assert subprocess.check_output(f"{command} -c 'print(6 * 7)'", shell=True) == b"42\n"
    assert shlex.split(_change_folder_command("Jo's streams")) == ["cd", "Jo's streams"]


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK])
def no_flock(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    monkeypatch.setattr(locks, "RENEW_SECONDS", 0.02)
    monkeypatch.setattr(locks, "ABANDONED_SECONDS", 0.5)


@pytest.mark.parametrize("holder", ["another-node 1234 abc", ""])
def test_without_flock_the_marker_of_a_killed_job_is_removed(no_flock, holder):
    Path(".snakemake").mkdir()
    for name in ("compiling.lock.marker", ".snakemake/spawnest.lock.marker"):
        Path(name).write_text(holder)
    started = time.monotonic()
    with locks.locked(Path("compiling.lock")), lock_project():
        assert time.monotonic() - started > 2 * locks.ABANDONED_SECONDS
    assert not list(Path().rglob("*.marker"))


def test_without_flock_a_living_holder_on_another_node_keeps_its_lock(no_flock, monkeypatch):
    monkeypatch.setattr(locks, "_is_running", lambda holder: None)
    events = []

    def wait_for_lock():
        with locks.locked(Path(".snakemake/spawnest.lock")):
            events.append("second")

    with lock_project():
        with pytest.raises(InputError, match="Another run is using"):
            lock_project()
        (waiter := threading.Thread(target=wait_for_lock)).start()
        time.sleep(2 * locks.ABANDONED_SECONDS)
        events.append("first")
    waiter.join(30)
    assert events == ["first", "second"]


@posix_only
def test_unlock_frees_a_project_that_was_killed_on_another_node(spawnest, tmp_path, monkeypatch):
    files = {
        "config/config.yaml": "surveys: [{file: counts.csv}]",
        ".snakemake/spawnest.lock.marker": "another-node 1234 abc",
        ".snakemake/spawnest.host": "another-node",
        ".snakemake/locks/0.output.lock": "results/escapement.csv",
        "no-flock/sitecustomize.py": (
            "import errno, fcntl, spawnest.locks\n"
            "def refuse(*_): raise OSError(errno.ENOSYS, 'No flock')\n"
            "fcntl.flock, spawnest.locks.ABANDONED_SECONDS = refuse, 0.2\n"
        ),
    }
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "no-flock"), prepend=os.pathsep)
    spawnest("run", "--", "--unlock")
    assert not [*Path(".snakemake").glob("locks/*"), *Path(".snakemake").glob("*.marker")]


def test_the_population_model_loads_without_a_writable_cache_folder(tmp_path, monkeypatch):
    # A folder cannot be made inside a file, not even by root.
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file/cache"))
    subprocess.run([sys.executable, "-c", "import spawnest.population.fitting"], check=True)


KERNEL = """\
from spawnest.fast_math.compiling import entry_point
@entry_point
def double(x):
    return 2 * x
print("Result", double(21))
"""


def test_a_compiled_kernel_survives_a_comment_and_a_damaged_file_does_no_harm(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))
    monkeypatch.setenv("NUMBA_DEBUG_CACHE", "1")
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)

    def is_compiled(source):
        Path("kernel.py").write_text(source)
        output = subprocess.check_output([sys.executable, "kernel.py"], text=True)
        assert "Result 42" in output
        return "data saved" in output

    assert is_compiled(KERNEL)
    assert not is_compiled(f"# A comment moves every line.\n{KERNEL}")
    (stored,) = tmp_path.rglob("*.nbc")
    stored.write_bytes(stored.read_bytes()[:100])
    assert is_compiled(KERNEL)
