"""Memory of processes, as Linux reports it."""

from contextlib import suppress
from pathlib import Path

import psutil


def peak_megabytes(pid: int) -> int:
    """Unlike `getrusage`, this leaves out the peak of the process that started it."""
    kibibytes = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    return int(kibibytes) * 1024 // 10**6


def megabytes_in_all(pid: int) -> int:
    """Of a process and its descendants now. A page that they share counts once."""
    root, size = psutil.Process(pid), 0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            size += process.memory_full_info().pss
    return size // 10**6


def forget_peak(pid: int) -> None:
    """From now on the peak counts from the present size."""
    Path(f"/proc/{pid}/clear_refs").write_text("5")
