"""Logs go to standard error: text on a terminal, else one JSON object a line."""

import logging
import sys

from pythonjsonlogger.core import RESERVED_ATTRS
from pythonjsonlogger.json import JsonFormatter

_NOT_FIELDS = [*RESERVED_ATTRS, "color_message"]  # the last is uvicorn's


class _TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        fields = (f"{k}={v}" for k, v in vars(record).items() if k not in _NOT_FIELDS)
        return " ".join([super().formatMessage(record), *fields])


def configure_logs(level: str) -> None:
    handler = logging.StreamHandler()
    if sys.stderr.isatty():
        handler.setFormatter(_TextFormatter("%(asctime)s %(levelname)s %(message)s", "%H:%M:%S"))
    else:
        handler.setFormatter(
            JsonFormatter(
                ["levelname", "name", "message"],
                rename_fields={"levelname": "level", "name": "logger"},
                reserved_attrs=_NOT_FIELDS,
                timestamp=True,
            )
        )
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("app").setLevel(level.upper())
    if level == "debug":
        logging.getLogger("uvicorn.access").setLevel(logging.INFO)
    # Without a handler of its own, DBOS would add one that prints in another format.
    logging.getLogger("dbos").handlers = [logging.NullHandler()]
