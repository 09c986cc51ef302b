"""What the users of one geocoder share. On PostgreSQL these are part of the jobs' format."""

import sqlalchemy as sa

metadata = sa.MetaData()

matches = sa.Table(
    "tourwright_addresses",
    metadata,
    sa.Column("question", sa.Text, primary_key=True),  # a digest, so no address is kept as typed
    sa.Column("is_found", sa.Boolean, nullable=False),
    sa.Column("asked_at", sa.Double, nullable=False),
    sa.Column("json", sa.Text, nullable=False),
    sa.Index("tourwright_addresses_by_age", "is_found", "asked_at"),
)

turns = sa.Table(
    "tourwright_geocoder_turns",
    metadata,
    sa.Column("server", sa.Text, primary_key=True),  # a digest of the URL
    sa.Column("free_at", sa.Double, nullable=False),  # when the next call may be made
)
