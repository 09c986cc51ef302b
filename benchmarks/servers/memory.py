"""Peak memory of a process, as Linux reports it."""

from pathlib import Path


def peak_megabytes(pid: int) -> int:
    """Unlike `getrusage`, this leaves out the peak of the process that started it."""
    kibibytes = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    return int(kibibytes) * 1024 // 10**6


def forget_peak(pid: int) -> None:
    """From now on the peak counts from the present size."""
    Path(f"/proc/{pid}/clear_refs").write_text("5")
