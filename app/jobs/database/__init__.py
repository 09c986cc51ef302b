"""SQLite or PostgreSQL behind one interface, with their failures translated."""

from app.jobs.database.connection import Database
from app.jobs.database.errors import PATIENCE, DatabaseUnavailableError, DatabaseUnusableError
from app.jobs.database.questions import ask

__all__ = ["PATIENCE", "Database", "DatabaseUnavailableError", "DatabaseUnusableError", "ask"]
