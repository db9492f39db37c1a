"""The interpreter's lock, Ctrl-C, and the two programs."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import phs_sat

# No engine settles this in the time of a test.
ENDLESS = "G [A] [B] (len{>40} -> <E> (left(p) & len{=40}) | right(q))"
HANG = 30
RESPONSE = "G (req -> F{<=u} grant)"
SOLVER, CHECKER = (str(Path(sysconfig.get_path("scripts"), name)) for name in ("phs-sat", "phs-verify"))


def run(*words):
    return subprocess.run(words, capture_output=True, text=True, check=False, timeout=HANG)


def test_a_limit_is_unknown_and_neither_true_nor_false():
    result = phs_sat.sat(ENDLESS, timeout=0.1)
    assert result.verdict == "unknown" and result.reason.startswith("the time limit was reached")
    with pytest.raises(phs_sat.LimitReached):
        bool(result)


def test_another_thread_runs_during_the_work_and_its_signal_stops_it():
    # The timer's thread needs the lock to send its signal, and nothing but that signal ends the call.
    script = f"""if True:
        import os, signal, threading, phs_sat
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            phs_sat.sat({ENDLESS!r}, memory=1 << 30)
        except KeyboardInterrupt:
            print("stopped, and then", phs_sat.sat("p").verdict)
    """
    assert run(sys.executable, "-c", script).stdout == "stopped, and then sat\n"


def test_a_signal_stops_the_reading_of_a_column():
    def endless():
        os.kill(os.getpid(), signal.SIGINT)
        while True:
            yield 1

    with pytest.raises(KeyboardInterrupt):
        phs_sat.eval({"p": endless()}, "G p")


def test_the_programs_come_with_the_package():
    solved = run(SOLVER, "check", "arbiter.json", "-f", RESPONSE, "--optimize", "--certify", "--json")
    assert (solved.returncode, json.loads(solved.stdout)["valuation"]) == (0, {"u": 6})
    assert run(CHECKER, "cert.json").stdout.startswith("cert.json: valid")
    assert run(CHECKER, "cert.json", "-f", "G req").returncode == 1
    assert run(SOLVER, "--version").stdout == f"phs-sat {phs_sat.__version__}\n"
    mistaken = run(SOLVER, "sat", "-f", "p", "--certify", "my.json")
    assert mistaken.returncode == 2 and "--certify=my.json" in mistaken.stderr


def test_the_program_prints_what_a_result_has():
    printed = run(SOLVER, "check", "arbiter.json", "-f", RESPONSE, "--set", "u=5")
    assert printed.returncode == 1
    assert printed.stdout == f"{phs_sat.check('arbiter.json', RESPONSE, set={'u': 5})}\n"


def test_the_program_ends_on_ctrl_c():
    with subprocess.Popen([SOLVER, "implies", "-f", "p", "-F", "-"], stdin=subprocess.PIPE) as program:
        # This is more than a pipe holds, so the program is reading by the time that it is written.
        program.stdin.write(b" " * (1 << 20))
        program.send_signal(signal.SIGINT)
        assert program.wait(HANG) == -signal.SIGINT


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is read on Linux only")
def test_the_program_runs_in_a_small_address_space():
    limited = run("sh", "-c", 'ulimit -v 2000000; exec "$0" sat -f "G F p"', SOLVER)
    assert (limited.returncode, limited.stdout[:3]) == (0, "sat")


def test_verbose_tells_of_the_searches(capfd):
    result = phs_sat.sat("G F p", verbose=True, stats=True)
    assert f"{result.stats['search']}: found a lasso" in capfd.readouterr().err
    phs_sat.sat("G F p", verbose=False)
    assert capfd.readouterr().err == ""
