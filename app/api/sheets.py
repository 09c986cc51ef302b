"""The routes that turn spreadsheets into a problem, and a given plan into a spreadsheet."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Depends, Request, Response

from app.api.access import identify
from app.api.body import Body
from app.api.errors import SheetError, documented
from app.api.lanes import run_checking
from app.api.state import ThisHost
from app.formats.sheets.exchange import Import
from app.formats.sheets.form import FIELDS
from app.pool import tasks

router = APIRouter(
    prefix="/v1",
    tags=["Spreadsheets"],
    dependencies=[Depends(identify)],
    responses=documented(400, 401, 403, 413, 415, 422, 429, 503),
)


class _File(Response):
    name: str

    def __init__(self, content: bytes, status_code: int = 200) -> None:
        headers = {
            "Content-Disposition": f'attachment; filename="{self.name}"',
            "X-Content-Type-Options": "nosniff",
        }
        super().__init__(content, status_code, headers)


class CsvFile(_File):
    name, media_type = "stops.csv", "text/csv"


class XlsxFile(_File):
    name = "stops.xlsx"
    media_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


# Generators of clients know a file only by the second type.
GIVES_XLSX: dict[int | str, dict[str, Any]] = {
    200: {
        "content": {
            kind: {"schema": {"type": "string", "format": "binary"}}
            for kind in (XlsxFile.media_type, "application/octet-stream")
        }
    }
}


def _takes(media_type: str, properties: dict[str, Any], *required: str) -> dict[str, Any]:
    schema = {"type": "object", "properties": properties, "required": required}
    return {"requestBody": {"required": True, "content": {media_type: {"schema": schema}}}}


_PARTS = {
    name.lower(): {"$ref": f"#/components/schemas/{name}"} for name in ("Problem", "Solution")
}
_TAKES_PLAN = _takes("application/json", _PARTS, *_PARTS)


@router.post(
    "/imports",
    response_model=Import,
    responses=documented(422, model=SheetError),
    openapi_extra=_takes("multipart/form-data", FIELDS, "orders"),
)
async def import_sheets(request: Request, host: ThisHost, body: Body) -> Response:
    """Read CSV, XLSX or ODS files into a problem. Nothing is stored, solved or looked up."""
    content_type = request.headers.get("content-type", "")
    read = partial(tasks.import_sheets, body, content_type, host.settings.job_limits)
    return Response(await run_checking(request, read), media_type="application/json")


@router.post("/stops.csv", response_class=CsvFile, openapi_extra=_TAKES_PLAN)
async def write_stops_csv(request: Request, host: ThisHost, body: Body) -> Response:
    """A plan that is no job's, with a row for each stop."""
    write = partial(tasks.write_given_plan, body, "csv", host.settings.job_limits)
    return CsvFile(await run_checking(request, write))


@router.post(
    "/stops.xlsx", response_class=XlsxFile, responses=GIVES_XLSX, openapi_extra=_TAKES_PLAN
)
async def write_stops_xlsx(request: Request, host: ThisHost, body: Body) -> Response:
    """The same as a workbook, with a sheet for each vehicle."""
    write = partial(tasks.write_given_plan, body, "xlsx", host.settings.job_limits)
    return XlsxFile(await run_checking(request, write))
