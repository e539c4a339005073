"""A job behaves the same whether it starts cold or as a fork. The job here is a stand-in."""

import os
import select
import signal
import subprocess
import sys

import pytest

from rdarp.study.jobs import server, start

JOB = """
import os, signal, sys, threading, time
from rdarp.model.errors import InputError

warm = False

def warm_up():
    global warm
    warm = True
    if os.environ.get("LEAVE_A_THREAD"):
        threading.Thread(target=time.sleep, args=[30], daemon=True).start()

def run(what):
    print(warm, os.getcwd(), os.environ["PYTHONPATH"], sep="|", flush=True)
    if what == "reject":
        raise InputError("bad input")
    if what == "crash":
        raise ZeroDivisionError
    if what == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    if what == "wait":
        assert signal.getsignal(signal.SIGINT) is signal.SIG_DFL
        time.sleep(60)
"""
forks = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")


@pytest.fixture(autouse=True)
def stand_in(tmp_path, monkeypatch):
    (tmp_path / "stand_in.py").write_text(JOB)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(server, "MODULES", ["stand_in"])


@pytest.fixture(params=[False, pytest.param(True, marks=forks)], ids=["cold", "forked"])
def forked(request):
    if not request.param:
        yield False
        return
    with server.warm_processes():
        yield True


def job(what, folder):
    words = [sys.executable, "-P", start.__file__, "stand_in", what]
    pipe = subprocess.PIPE
    return subprocess.Popen(words, cwd=folder, stdout=pipe, stderr=pipe, text=True)


def test_output_folder_path_and_exit_code(forked, tmp_path):
    for what, code, said in (("pass", 0, ""), ("reject", 2, "bad input"), ("crash", 1, "ZeroDiv")):
        with job(what, tmp_path) as process:
            out, errors = process.communicate()
        assert (process.returncode, out) == (code, f"{forked}|{tmp_path}|{tmp_path}\n")
        assert said in errors


def test_ctrl_c_ends_the_job_at_once(forked, tmp_path):
    with job("wait", tmp_path) as process:
        assert process.stdout.readline()
        process.send_signal(signal.SIGINT)
        # The output closes only when the fork has ended too.
        assert select.select([process.stdout], [], [], 30)[0]
        assert process.communicate() == ("", "")
    assert process.returncode == -signal.SIGINT


@forks
def test_a_killed_fork_fails_its_job_and_no_other(tmp_path):
    with server.warm_processes():
        with job("die", tmp_path) as process:
            assert "the job was killed" in process.communicate()[1]
        assert process.returncode == 1
        with job("pass", tmp_path) as process:
            assert process.communicate()[0].startswith("True|")
    assert start.SOCKETS not in os.environ


@forks
def test_a_process_with_threads_is_not_forked(tmp_path, monkeypatch):
    monkeypatch.setenv("LEAVE_A_THREAD", "1")
    with server.warm_processes(), job("pass", tmp_path) as process:
        assert process.communicate()[0].startswith("False|")
