"""Which outgoing calls leave out the proxy that the environment names."""

from contextlib import suppress
from ipaddress import ip_address

import httpx


def is_this_machine(url: str) -> bool:
    """A proxy would take such an address for its own."""
    host = httpx.URL(url).host.rstrip(".")
    with suppress(ValueError):
        address = ip_address(host)
        address = getattr(address, "ipv4_mapped", None) or address
        return address.is_loopback or address.is_unspecified
    return host.rpartition(".")[2] == "localhost"
