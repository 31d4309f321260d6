"""The thread that gives jobs their turns must neither corrupt memory nor leave them waiting."""

import gc
import threading

from mcts_viz.web import watch
from mcts_viz.web.throttle import Throttle
from mcts_viz.web.work_queue import WorkQueue, patiently


def test_no_garbage_is_collected_while_another_threads_frames_are_read():
    is_deep, may_end, collections = threading.Event(), threading.Event(), []

    def descend(levels):
        if levels:
            return descend(levels - 1)
        is_deep.set()
        may_end.wait()

    thread = threading.Thread(target=descend, args=[300])
    thread.start()
    is_deep.wait()
    usual = gc.get_threshold()
    gc.callbacks.append(lambda phase, details: collections.append(phase))
    gc.set_threshold(10)  # so that 300 new frames would set off some thirty
    try:
        stack = watch._stack_of(thread)
        started = collections.count("start")
    finally:
        gc.set_threshold(*usual)
        gc.callbacks.pop()
        may_end.set()
    assert sum(frame.f_code.co_name == "descend" for frame in stack) == 301
    assert started <= 3 and gc.isenabled()


def test_jobs_go_on_after_a_fault_in_the_queues_own_thread(monkeypatch):
    queue, faults, reported = WorkQueue(Throttle()), [MemoryError()], threading.Event()

    def watch_once_in_vain():
        if faults:
            raise faults.pop()

    monkeypatch.setattr(queue, "_watch", watch_once_in_vain)
    monkeypatch.setattr(threading, "excepthook", lambda arguments: reported.set())
    assert patiently(lambda: queue.result("key", lambda job: 42), seconds=10) == 42
    assert reported.wait(10)
