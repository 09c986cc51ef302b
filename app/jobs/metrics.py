"""What this process tells Prometheus."""

from prometheus_client import Counter, Gauge, Histogram

SECONDS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3600)

QUEUE_DEPTH = Gauge("tourwright_queue_depth", "Jobs that wait for a worker, on all hosts.")
STORED_JOBS = Gauge("tourwright_jobs", "Stored jobs, on all hosts.", ["status"])
READY = Gauge("tourwright_ready", "1 if this process is ready, else 0.")
JOB_WAIT = Histogram(
    "tourwright_job_wait_seconds", "From a job's acceptance to its start.", buckets=SECONDS
)
SOLVE_TIME = Histogram(
    "tourwright_solve_seconds",
    "A solver process's time on a job, or on a synchronous request.",
    ["kind"],
    buckets=SECONDS,
)
JOB_OUTCOMES = Counter("tourwright_job_outcomes", "Jobs that this process ended.", ["status"])
JOB_RETRIES = Counter("tourwright_job_retries", "Jobs begun again after a process was lost.")
WEBHOOK_CALLS = Counter("tourwright_webhook_calls", "Attempts by this process.", ["outcome"])

for _outcome in ("delivered", "failed"):
    WEBHOOK_CALLS.labels(_outcome)
for _status in ("succeeded", "failed", "cancelled"):
    JOB_OUTCOMES.labels(_status)  # a rate needs the zero before the first event
