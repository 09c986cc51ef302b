"""How a route reaches the process's long-lived parts."""

from typing import Annotated

from fastapi import Depends, Request

from app.jobs.host import Host


async def host_of(request: Request) -> Host:
    host: Host = request.app.state.host
    return host


ThisHost = Annotated[Host, Depends(host_of)]
