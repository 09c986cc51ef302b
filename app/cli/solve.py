"""Solve the problem in a file, with no server."""

import argparse

from app.cli.flags import add_overrides


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a sheet of orders, a request body, or a file of VROOM, VRPLIB or another "
        "benchmark set; - for stdin",
    )
    parser.add_argument("--json", action="store_true", help="print the solution as JSON")
    parser.add_argument(
        "--output",
        action="append",
        metavar="FILE",
        help="also write the plan as .csv, .xlsx, .geojson or .json; may be repeated",
    )
    sheets = parser.add_argument_group("for a sheet of orders (CSV, XLSX or ODS)")
    sheets.add_argument(
        "--vehicles", metavar="FILE", help="unless the workbook has a sheet of them"
    )
    sheets.add_argument(
        "--map", action="append", metavar="HEADER=KEY", help="what a column means; may be repeated"
    )
    sheets.add_argument("--tab", metavar="NAME", help="which sheet of the workbook has the orders")
    sheets.add_argument("--encoding", help="of CSV that is not Unicode or Windows-1252, as cp1251")
    add_overrides(parser)


def run(arguments: argparse.Namespace) -> int:
    from app.cli.solve_file import solve_file

    return solve_file(arguments)
