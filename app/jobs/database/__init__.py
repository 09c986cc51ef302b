"""SQLite or PostgreSQL behind one interface, with their failures translated."""

from app.databases import PATIENCE
from app.jobs.database.connection import Database
from app.jobs.database.errors import DatabaseUnavailableError, DatabaseUnusableError
from app.jobs.database.questions import ask

__all__ = ["PATIENCE", "Database", "DatabaseUnavailableError", "DatabaseUnusableError", "ask"]
