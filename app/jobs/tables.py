"""The tables that Tourwright keeps beside those of DBOS."""

import sqlalchemy as sa

from app.databases import Now

FORMAT = 3
"""Of everything stored. Whoever raises it converts the older data in `database/formats.py`."""

UNFINISHED = ("queued", "running")

metadata = sa.MetaData()

header = sa.Table(  # one row
    "tourwright_header",
    metadata,
    sa.Column("format", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("last_job_number", sa.BigInteger, nullable=False),
)

jobs = sa.Table(
    "tourwright_jobs",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("number", sa.BigInteger, nullable=False),  # in the order of acceptance
    sa.Column("owner", sa.Text, nullable=False),  # a digest of the API key
    sa.Column("idempotency_key", sa.Text),  # a digest too
    sa.Column("fingerprint", sa.Text),  # of the body, where there is an idempotency key
    sa.Column("status", sa.Text, nullable=False, default="queued"),
    sa.Column("progress", sa.Double, nullable=False, default=0),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("error", sa.Text),
    sa.Column("cancel_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("revision", sa.Integer, nullable=False, default=0, onupdate=sa.text("revision + 1")),
    sa.Column("improvements", sa.Integer, nullable=False, default=0),  # solutions published
    sa.Column("turn", sa.Integer, nullable=False, default=0),  # see `Attempt`
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("time_spent", sa.Double, nullable=False, default=0),
    sa.Column("name", sa.Text),
    sa.Column("host", sa.Text),  # that is running it, or calling its webhook
    sa.Column("ticket", sa.Text),  # on which it was last begun
    sa.Column("webhook_url", sa.Text),
    sa.Column("webhook_status", sa.Text),
    sa.Column("webhook_attempts", sa.Integer),
    sa.Column("webhook_error", sa.Text),
    sa.Column("webhook_due_at", sa.Double),  # from the job's end until no call is owed
    sa.Column("addresses", sa.JSON(none_as_null=True)),  # its `Lookups`
    sa.Index("tourwright_jobs_by_owner", "owner", "number"),
    sa.Index("tourwright_jobs_by_key", "owner", "idempotency_key", unique=True),
    sa.Index("tourwright_jobs_in_line", "status", "owner", "number"),
    sa.Index("tourwright_jobs_by_end", "finished_at"),
    sa.Index("tourwright_jobs_by_webhook", "webhook_due_at"),
)

owners = sa.Table(
    "tourwright_owners",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("served", sa.BigInteger, nullable=False),  # higher if one of its jobs began later
)


def _documents(name: str) -> sa.Table:
    """Large JSON stays out of `jobs`, whose rows are rewritten several times a second."""
    return sa.Table(
        name,
        metadata,
        sa.Column("job_id", sa.ForeignKey(jobs.c.id, ondelete="CASCADE"), primary_key=True),
        sa.Column("json", sa.LargeBinary),
    )


problems = _documents("tourwright_problems")
solutions = _documents("tourwright_solutions")

hosts = sa.Table(
    "tourwright_hosts",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("alive_until", sa.Double, nullable=False),
    sa.Column("ballast", sa.LargeBinary),  # see `Heartbeat.beat`
)


OWES_CALL = jobs.c.webhook_due_at.is_not(None)
"""Needed beside a comparison with `Now`, for which PostgreSQL would read every job."""

ENDING = {
    "finished_at": Now(),
    "host": None,
    "webhook_due_at": sa.case((jobs.c.webhook_url.is_not(None), Now())),
}
"""What every statement that ends a job sets."""
