"""Windows, disks without locks, and cache folders that cannot be written."""

import errno
import os
import shlex
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from spawnest import locks
from spawnest.cli.project import _change_folder_command
from spawnest.errors import InputError
from spawnest.pipeline.job_environment import python_command
from spawnest.pipeline.lock import lock_project

posix_only = pytest.mark.skipif(os.name == "nt", reason="This does not apply to Windows.")
ABANDONED_MARKER = "filelock/2\npid=1234\nhost=another-node\nmode=lease\ntoken=abc\nduration=0.5\n"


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
    """Act as a network disk, which has no flock and cannot swap two files in one step."""

    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    monkeypatch.setattr(
        "filelock._filesystem._exchange._rename_call", lambda: (lambda *_: errno.EINVAL, 0)
    )
    monkeypatch.setattr(locks, "RENEW_SECONDS", 0.02)
    monkeypatch.setattr(locks, "ABANDONED_SECONDS", 0.5)


# This process holds a lock until it is killed. Its clock is one hour behind.
HOLDER = """
import errno, fcntl, os, pathlib, socket, sys, time
from spawnest import locks
def refuse(*_): raise OSError(errno.ENOSYS, "No flock")
def utime(path, *_, real=os.utime, **__): real(path, (time.time() - 3600,) * 2)
os.supports_fd.add(utime)
fcntl.flock, os.utime, socket.gethostname = refuse, utime, lambda: sys.argv[1]
locks.RENEW_SECONDS, locks.ABANDONED_SECONDS = 0.02, 0.5
with locks.locked(pathlib.Path(".snakemake/spawnest.lock")):
    print("Locked", flush=True)
    sys.stdin.read()
"""


@pytest.mark.parametrize("node", ["another-node", socket.gethostname()], ids=["far", "near"])
def test_without_flock_a_holder_keeps_its_lock_until_it_is_killed(no_flock, node):
    has_lock = threading.Event()

    def wait_for_lock():
        with locks.locked(Path(".snakemake/spawnest.lock")):
            has_lock.set()

    command = [sys.executable, "-c", HOLDER, node]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"Locked\n"
        with pytest.raises(InputError, match="Another run is using"):
            lock_project()
        (waiter := threading.Thread(target=wait_for_lock, daemon=True)).start()
        assert not has_lock.wait(2 * locks.ABANDONED_SECONDS)
        holder.kill()
    waiter.join(30)
    assert has_lock.is_set()
    assert not list(Path().rglob("*.marker*"))


@pytest.mark.parametrize("text", [ABANDONED_MARKER, ""], ids=["whole", "empty"])
def test_without_flock_the_marker_of_a_killed_job_is_removed(no_flock, text):
    Path(".snakemake").mkdir()
    for name in ("compiling.lock.marker", ".snakemake/spawnest.lock.marker"):
        Path(name).write_text(text)
    started = time.monotonic()
    with locks.locked(Path("compiling.lock")), lock_project():
        assert time.monotonic() - started > 2 * locks.ABANDONED_SECONDS
    assert not list(Path().rglob("*.marker*"))


def test_without_flock_the_jobs_that_find_one_abandoned_marker_take_turns(no_flock):
    Path("compiling.lock.marker").write_text(ABANDONED_MARKER)
    events = []

    def work(_):
        with locks.locked(Path("compiling.lock")):
            events.append("start")
            time.sleep(0.05)
            events.append("end")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert events == ["start", "end"] * 4


@posix_only
def test_unlock_frees_a_project_that_was_killed_on_another_node(spawnest, tmp_path, monkeypatch):
    files = {
        "config/config.yaml": "surveys: [{file: counts.csv}]",
        ".snakemake/spawnest.lock.marker": ABANDONED_MARKER,
        ".snakemake/spawnest.host": "another-node",
        ".snakemake/locks/0.output.lock": "results/escapement.csv",
        "no-flock/sitecustomize.py": (
            "import errno, fcntl, spawnest.locks\n"
            "def refuse(*_): raise OSError(errno.ENOSYS, 'No flock')\n"
            "fcntl.flock = refuse\n"
            "spawnest.locks.RENEW_SECONDS, spawnest.locks.ABANDONED_SECONDS = 0.02, 0.5\n"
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
import sys
from spawnest.fast_math.compiling import entry_point
@entry_point
def double(x):
    return 2 * x
print("Result", double(21), "Compiled", "numba" in sys.modules)
"""


def test_a_compiled_kernel_survives_a_comment_and_a_damaged_file_does_no_harm(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)

    def is_compiled(source):
        Path("kernel.py").write_text(source)
        output = subprocess.check_output([sys.executable, "kernel.py"], text=True)
        assert "Result 42" in output
        return "Compiled True" in output

    assert is_compiled(KERNEL)
    assert not is_compiled(f"# A comment moves every line.\n{KERNEL}")
    (stored,) = tmp_path.rglob("*.code")
    stored.write_bytes(stored.read_bytes()[:100])
    assert is_compiled(KERNEL)
