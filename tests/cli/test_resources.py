"""A guess through the command on more processes, on a cluster, killed, and on a terminal."""

import os
import select
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest

from orebridge.cli import main, resources
from orebridge.guessing import modular
from orebridge.kernels import checkpoint, parallel, scheduling

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")

RATIO = 10**150 + 1  # it takes some ten primes
TERMS = ",".join(str(RATIO**n + 3**n) for n in range(9))
JOB = ["guess", TERMS, "--kind", "recurrence", "--next", "0"]
ANSWER = f"recurrence: a(n + 2) - {RATIO + 3}*a(n + 1) + {3 * RATIO}*a(n) = 0\n"
SAVED = 4


@pytest.fixture
def sent(monkeypatch):
    """Every job counts as long. The list gets each image that came back from a worker."""
    monkeypatch.setattr(scheduling, "LOCAL_SECONDS", 0)
    images, unpack = [], parallel.from_plain_image
    monkeypatch.setattr(
        parallel, "from_plain_image", lambda Kp, plain: images.append(plain) or unpack(Kp, plain)
    )
    return images


def test_jobs(backend, sent, capsys):
    assert main([*JOB, "--jobs", "2", "--backend", backend]) == 0
    assert capsys.readouterr().out.startswith(ANSWER)
    assert len(sent) > SAVED


def test_a_small_job_starts_no_process(monkeypatch, capsys):
    monkeypatch.setattr(scheduling, "LOCAL_SECONDS", 60)
    monkeypatch.setattr(ProcessPoolExecutor, "submit", lambda *_: pytest.fail("a task was sent"))
    assert main([*JOB, "--jobs", "2"]) == 0
    assert capsys.readouterr().out.startswith(ANSWER)


@pytest.mark.slow
def test_scheduler(sent, capsys):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert main([*JOB, "--scheduler", cluster.scheduler_address]) == 0
    assert capsys.readouterr().out.startswith(ANSWER)
    assert len(sent) > SAVED


@pytest.mark.parametrize("words", [["--jobs", "0"], ["--jobs", "two"], ["--scheduler", " "]])
def test_bad_options(capsys, words):
    assert main([*JOB, *words]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)


@needs_posix
def test_a_killed_run_resumes(tmp_path, monkeypatch, capsys):
    words = [*JOB, "--checkpoint", str(tmp_path)]
    killed = subprocess.run([sys.executable, __file__, *words], capture_output=True, timeout=120)
    assert (killed.returncode, killed.stdout) == (-signal.SIGKILL, b"")
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*-*.json")}
    assert len(kept) == SAVED

    computed, follow = [], modular.follow
    monkeypatch.setattr(modular, "follow", lambda *task: computed.append(1) or follow(*task))
    assert main(words) == 0
    assert capsys.readouterr().out.startswith(ANSWER)
    assert 0 < len(computed) == len([*tmp_path.glob("*-*.json")]) - SAVED
    assert all(path.stat().st_mtime_ns == time for path, time in kept.items())


@pytest.mark.parametrize("other", [["1,3,9,27,81"], ["1,2,4,8,16", "--mod", "7"]])
def test_a_checkpoint_of_other_input_is_refused(tmp_path, capsys, other):
    folder, file = ["--checkpoint", str(tmp_path / "work")], tmp_path / "terms.txt"
    file.write_text("1,2,4,8,16")
    assert main(["guess", "1,2,4,8,16", *folder]) == 0
    assert main(["guess", str(file), *folder, "--json", "--jobs", "2", "--next", "9"]) == 0
    assert main(["guess", *other, *folder]) == 2
    assert "other input" in capsys.readouterr().err


@needs_posix
def test_progress_shows_on_a_terminal_only(monkeypatch, capsys):
    monkeypatch.setattr(resources, "_QUIET_SECONDS", 0)
    assert main(JOB) == 0
    assert capsys.readouterr().err == ""
    screen, device = os.openpty()
    with open(device, "w", encoding="utf-8") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal)
        assert main(JOB) == 0
        is_written = select.select([screen], [], [], 10)[0]
        shown = os.read(screen, 10**5) if is_written else b""
    os.close(screen)
    assert b"primes" in shown
    assert b"\n" not in shown  # the bar leaves no line behind
    assert capsys.readouterr().out.startswith(ANSWER)


def save_and_die(self, task, p, image, save=checkpoint.Checkpoint.save):
    save(self, task, p, image)
    if len(os.listdir(self.folder)) > SAVED:
        os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    checkpoint.Checkpoint.save = save_and_die
    main(sys.argv[1:])
