"""An outside command as a method. It starts once and serves every fit of a job; docs/methods.md has the protocol."""

import atexit
import shlex
import subprocess
import tempfile
from collections import deque
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import psutil

from distshrink.arrays import Array
from distshrink.experiments.comparison import clock

READY = "<ready>"
_LINES_LOGGED, _LONGEST_LINE = 50, 2000  # of one fit's output, so that a runaway command cannot fill the disk
_EXACT = "%.17g"


class CommandNotStarted(Exception):
    pass


class CommandExited(Exception):
    pass


class UnreadableSample(Exception):
    pass


def outside_command(y: Array, errors: float | Array, rng: np.random.Generator, draws: int, command: str) -> Array:
    sample = command_for(*shlex.split(command)).answer(y, errors, draws, seed=int(rng.integers(2**31)))
    return sample if sample.size else NotImplemented


class Command:
    """Only the time between a request and its answer is charged. After a failure, the next request starts it afresh."""

    def __init__(self, *words: str) -> None:
        self._words = words
        self._process: subprocess.Popen[str] | None = None

    def answer(self, y: Array, errors: float | Array, draws: int = 0, seed: int = 0) -> Array:
        """The table of numbers that the command wrote."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            try:
                with clock.not_charged():
                    _write_request(folder, y, errors, draws, seed)
                    process = self._process or self._start()
                self._ask(process, folder)
            except BaseException:  # the time cap too
                self.stop()
                raise
            with clock.not_charged():
                return _read_sample(folder / "sample.csv")

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        # Once it has ended, the system counts all its time as this process's children's.
        with clock.not_charged(), suppress(BrokenPipeError), process:
            for member in _with_descendants(process):
                with suppress(psutil.NoSuchProcess):
                    member.kill()

    def _start(self) -> subprocess.Popen[str]:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                self._words, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, text=True, errors="replace"
            )
        except OSError as error:
            raise CommandNotStarted(f"{shlex.join(self._words)}: {error.strerror}") from None
        self._wait_until_ready(self._process)
        return self._process

    def _ask(self, process: subprocess.Popen[str], folder: Path) -> None:
        with clock.not_charged():
            before = _processor_seconds(process)
        try:
            with suppress(BrokenPipeError):  # it has ended, which the wait reports with its last words
                print(folder, file=process.stdin, flush=True)
            self._wait_until_ready(process)
        finally:
            with clock.not_charged():
                used = _processor_seconds(process) - before
            clock.charge(max(used, 0))

    def _wait_until_ready(self, process: subprocess.Popen[str]) -> None:
        assert process.stdout is not None
        printed: deque[str] = deque(maxlen=_LINES_LOGGED)
        try:
            while line := process.stdout.readline(_LONGEST_LINE):
                if line.rstrip().endswith(READY):
                    return
                printed.append(line)
        finally:
            print(*printed, sep="", end="")
        raise CommandExited(f"{shlex.join(self._words)} ended without printing {READY}")


@cache
def command_for(*words: str) -> Command:
    command = Command(*words)
    atexit.register(command.stop)
    return command


def _write_request(folder: Path, y: Array, errors: float | Array, draws: int, seed: int) -> None:
    sigma = float(np.sqrt(np.mean(np.square(errors))))
    np.savetxt(folder / "y.csv", y, _EXACT, ",")
    np.savetxt(folder / "errors.csv", np.broadcast_to(errors, len(y)), _EXACT)
    (folder / "settings.csv").write_text(f"sigma,draws,seed\n{sigma!r},{draws},{seed}\n")


def _read_sample(path: Path) -> Array:
    try:
        lines = path.read_text(encoding="utf-8").strip().splitlines()
        return np.loadtxt(lines, delimiter=",", ndmin=2, comments=None) if lines else np.empty((0, 0))
    except (OSError, ValueError) as error:
        raise UnreadableSample(f"{path.name} must be rows of numbers, with commas and no header: {error}") from None


def _with_descendants(process: subprocess.Popen[str]) -> list[psutil.Process]:
    """The command may be a wrapper, such as `conda run`."""
    try:
        root = psutil.Process(process.pid)
        return [root, *root.children(recursive=True)]
    except psutil.NoSuchProcess:
        return []


def _processor_seconds(process: subprocess.Popen[str]) -> float:
    total = 0.0
    for member in _with_descendants(process):
        with suppress(psutil.NoSuchProcess):
            times = member.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total
