import os
import signal
import subprocess
import sys

from rdarp.cli.main import main
from rdarp.study.shipped import SHIPPED

JOB = [sys.executable, "-m", "rdarp.study.job", "usage.json", "solve", "-o", "run.json"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(SHIPPED)}


def test_an_interrupted_solve_leaves_no_result(tmp_path):
    assert main(["generate", "cordeau", "--requests", "200", "-o", str(tmp_path / "big.txt")]) == 0
    words = [*JOB, "big.txt", "--method", "heuristic", "--time-limit", "30"]
    with subprocess.Popen(words, cwd=tmp_path, env=ENVIRONMENT, stderr=subprocess.PIPE) as job:
        assert job.stderr.readline()  # the first progress line: the solver is running
        job.send_signal(signal.SIGINT)
    assert job.returncode == -signal.SIGINT
    assert [path.name for path in tmp_path.iterdir()] == ["big.txt"]


def test_a_failed_job_passes_on_its_exit_code(tmp_path):
    done = subprocess.run([*JOB, "absent.txt"], cwd=tmp_path, env=ENVIRONMENT, capture_output=True)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
