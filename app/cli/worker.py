"""Run jobs from a shared PostgreSQL database, without serving the API."""

import argparse

from app.cli.listening import add_address


def configure(parser: argparse.ArgumentParser) -> None:
    add_address(parser, default_port=None, port_help="serve /healthz, /readyz and /metrics there")


def run(arguments: argparse.Namespace) -> int:
    from app.cli.hosting import run_host

    return run_host(arguments.host, arguments.port, with_api=False)
