"""Where `serve` and `worker` listen."""

import argparse
import socket
from ipaddress import ip_address


def add_address(parser: argparse.ArgumentParser, default_port: int | None, port_help: str) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--port", type=port, default=default_port, help=port_help)


def port(text: str) -> int:
    if not 0 <= int(text) < 2**16:
        raise ValueError  # argparse words the message, from this function's name
    return int(text)


def is_loopback(address: str) -> bool:
    try:
        found = socket.getaddrinfo(address, None)
    except OSError:
        return False
    return all(ip_address(entry[4][0]).is_loopback for entry in found)
