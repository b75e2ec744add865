"""Limits, signals, threads and progress."""

import os
import signal
import subprocess
import sys

import frontis
import networkx as nx
import pytest
from frontis import Problem


def corner_paths(side):
    return Problem(nx.grid_2d_graph(side, side)).constrain("path", from_=(0, 0), to=(side - 1, side - 1))


class Anything(frontis.Constraint):
    def start(self):
        return 0

    def step(self, state, at, take):
        return 0


def test_the_users_own_data_does_not_count_against_the_memory_limit():
    data = b"x" * (150 << 20)
    assert corner_paths(7).count(memory_limit=100 << 20) == 575780564
    with pytest.raises(frontis.LimitError, match="memory limit of 20 MB"):
        corner_paths(25).count(memory_limit=20 << 20, engine="zdd")
    del data


def test_ctrl_c_inside_a_python_constraint_is_no_plugin_error():
    class Interrupted(Anything):
        def check(self, solution):
            signal.raise_signal(signal.SIGINT)

    problem = Problem(nx.path_graph(3)).constrain(Interrupted())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        for call in (lambda: problem.violations([]), lambda: list(problem.family())):
            with pytest.raises(KeyboardInterrupt):
                call()
    finally:
        signal.signal(signal.SIGINT, previous)


def test_a_constraints_exception_is_the_cause():
    class Broken(Anything):
        def step(self, state, at, take):
            return 1 // state

    with pytest.raises(frontis.PluginError) as fault:
        Problem(nx.path_graph(3)).constrain(Broken()).count()
    assert isinstance(fault.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize(
    "work", ["paths.count(progress=started)", "slow.count(progress=started)", "listing()"]
)
def test_the_interpreter_exits_quietly_under_a_daemon_thread(work):
    script = f"""
import threading, time, frontis, networkx as nx
class Sizes(frontis.Constraint):
    def start(self): return 0
    def step(self, size, at, take): return size + take
class Lingering:
    def __del__(self, sleep=time.sleep): sleep(0.2)
paths = frontis.Problem(nx.grid_2d_graph(22, 22)).constrain("path", from_=(0, 0), to=(21, 21))
slow, under_way, lingering = paths.constrain(Sizes()), threading.Event(), Lingering()
started = lambda _: under_way.set()
def listing():
    for solution in frontis.Problem(nx.path_graph(50)).constrain(Sizes()).family(): started(solution)
threading.Thread(target=lambda: {work}, daemon=True).start()
assert under_way.wait(60)
"""
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=os.environ, check=False
    )
    assert (ran.returncode, ran.stderr) == (0, "")


def test_progress_is_reported_and_its_exception_stops_the_run():
    seen = []
    corner_paths(6).count(progress=seen.append)
    assert seen[-1].stage and seen[-1].done <= seen[-1].total

    def give_up(progress):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        corner_paths(22).count(progress=give_up)


def test_a_familys_methods_take_limits():
    family = corner_paths(7).family()
    for call in (family.sample, family.marginals):
        with pytest.raises(frontis.LimitError, match="time limit"):
            call(time_limit=0)


def test_a_stopped_count_leaves_its_checkpoint_in_the_work_folder(tmp_path):
    def stop(progress):
        if any(tmp_path.glob("*.frontis-checkpoint")):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        corner_paths(20).count(work_dir=tmp_path, memory_limit=200 << 20, engine="zdd", progress=stop)
    with pytest.raises(frontis.InputError, match="differs in its"):
        corner_paths(7).count(work_dir=tmp_path)
    with pytest.raises(frontis.LimitError, match="disk limit"):
        corner_paths(20).count(work_dir=tmp_path, disk_limit=1, engine="zdd")
    assert corner_paths(7).count(work_dir=tmp_path / "other") == 575780564
    assert not (tmp_path / "other").exists()
