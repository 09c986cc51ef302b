"""Serve the HTTP API, and run jobs."""

import argparse

from app.cli.listening import add_address


def configure(parser: argparse.ArgumentParser) -> None:
    add_address(parser, default_port=8000, port_help="default: 8000; 0 takes any free port")


def run(arguments: argparse.Namespace) -> int:
    from app.cli.hosting import run_host

    return run_host(arguments.host, arguments.port, with_api=True)
