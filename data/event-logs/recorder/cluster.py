"""Stand-ins for what one machine lacks: a slow host, a slow network and a container manager.

The executors are real JVMs of Spark's local-cluster mode. The faults act on those processes alone, by the ids that
executor.sh notes, and every socket is on loopback.
"""
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

MEBIBYTE = 2**20
LEAST_OVERHEAD = 384 * MEBIBYTE
# In an application's settings, this lets it call limit_network().
RELAYED = {"spark.executorEnv.RECORDER_RELAYED": "true"}


def bytes_in(size):
    """Of a setting such as 512m or 1g."""
    return int(size[:-1]) * {"m": MEBIBYTE, "g": 1024 * MEBIBYTE}[size[-1]]


def processes():
    """The id, the parent's id and the resident bytes of each process."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
    rows = [map(int, line.split()) for line in table.splitlines()]
    return [(pid, parent, kibibytes * 1024) for pid, parent, kibibytes in rows]


def resident_bytes(root, table):
    """Of a process and all its descendants."""
    own = sum(size for pid, _, size in table if pid == root)
    return own + sum(resident_bytes(pid, table) for pid, parent, _ in table if parent == root)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def in_background(work, *arguments):
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def copy_slowly(source, target, bytes_per_second):
    with suppress(OSError), target:
        while chunk := source.recv(64 * 1024):
            time.sleep(len(chunk) / bytes_per_second)
            target.sendall(chunk)


class Cluster:
    """The executors of one application."""

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp())
        (self.folder / "bin").mkdir()
        (self.folder / "bin/java").symlink_to(Path(__file__).resolve().parent / "executor.sh")
        self.port = free_port()
        self.is_over = threading.Event()
        self.faults = []
        return self

    def __exit__(self, *_):
        shutil.rmtree(self.folder)

    def settings(self, own):
        """An application's own settings, and those that start its executors through executor.sh."""
        java = f"{os.environ['JAVA_HOME']}/bin/java" if "JAVA_HOME" in os.environ else shutil.which("java")
        ports = {"spark.blockManager.port": str(self.port), "spark.driver.blockManager.port": "0"}
        return {
            **own,
            **(ports if RELAYED.keys() <= own.keys() else {}),
            "spark.executorEnv.JAVA_HOME": str(self.folder),
            "spark.executorEnv.RECORDER_FOLDER": str(self.folder),
            "spark.executorEnv.RECORDER_JAVA": java,
        }

    def pids(self):
        """The process id of each executor that has started, by Spark's id for it."""
        texts = {int(path.stem): path.read_text() for path in self.folder.glob("*.pid")}
        return {executor: int(text) for executor, text in texts.items() if text}

    def send(self, executor, signal_number):
        os.kill(self.pids()[executor], signal_number)

    def stop_faults(self):
        self.is_over.set()
        for fault in self.faults:
            fault.join()

    def slow_down(self, executor, share):
        """Lets an executor run for only a share of each second."""

        def pause_and_resume():
            while not self.is_over.wait(share):
                self.send(executor, signal.SIGSTOP)
                self.is_over.wait(1 - share)
                self.send(executor, signal.SIGCONT)

        self.faults.append(in_background(pause_and_resume))

    def enforce_memory(self, settings):
        """Does what YARN does: kills an executor that, with its Python workers, uses more than heap plus overhead."""
        heap = bytes_in(settings.get("spark.executor.memory"))
        overhead = settings.get("spark.executor.memoryOverhead")
        limit = heap + (bytes_in(overhead) if overhead else max(LEAST_OVERHEAD, heap // 10))

        def watch():
            killed = set()
            while not self.is_over.wait(0.25):
                table = processes()
                for executor, pid in self.pids().items():
                    if executor not in killed and resident_bytes(pid, table) > limit:
                        killed.add(executor)
                        self.send(executor, signal.SIGKILL)

        self.faults.append(in_background(watch))

    def limit_network(self, executors, bytes_per_second):
        """Passes what is fetched from each executor through a relay of limited speed."""

        def relay(server, executor):
            server.settimeout(0.2)
            with server:
                while not self.is_over.is_set():
                    with suppress(TimeoutError):
                        client, _ = server.accept()
                        source = socket.create_connection((f"127.0.1.{10 + executor}", self.port))
                        in_background(copy_slowly, client, source, bytes_per_second)
                        in_background(copy_slowly, source, client, bytes_per_second)

        for executor in range(executors):
            server = socket.create_server((f"127.0.0.{10 + executor}", self.port))
            self.faults.append(in_background(relay, server, executor))
