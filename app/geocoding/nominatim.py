"""Nominatim's HTTP protocol. Every way in which a call can fail is translated here."""

import threading
from concurrent.futures import Future
from contextlib import suppress

import httpx
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from app.geocoding.geocoder import Geocoder
from app.proxies import is_this_machine

TIMEOUT = 30.0  # seconds; past its own limit on a search, Nominatim answers with a 503
USER_AGENT = "Tourwright/1 (route optimisation)"
CANDIDATES = 10

_BAD_QUERY = httpx.codes.BAD_REQUEST, httpx.codes.REQUEST_URI_TOO_LONG
_TOO_OFTEN = httpx.codes.FORBIDDEN, httpx.codes.TOO_MANY_REQUESTS
_USUAL_RETRY_AFTER = 30.0
_LONGEST_RETRY_AFTER = 1800.0


class Candidate(BaseModel):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    display_name: str
    place_rank: int
    name: str | None = None
    category: str = ""
    address: dict[str, str] = Field(default_factory=dict)


class CallFailedError(Exception):
    def __init__(self, cause: str, *, retry_after: float = 0.0, blames_query: bool = False) -> None:
        super().__init__(cause)
        self.retry_after = retry_after
        self.blames_query = blames_query  # though it may be the server that is at fault


_candidates = TypeAdapter(list[Candidate])


class Nominatim:
    def __init__(self, geocoder: Geocoder) -> None:
        self._http = httpx.Client(
            base_url=geocoder.url,
            headers={"User-Agent": USER_AGENT},
            params={"format": "jsonv2", "addressdetails": "1", "limit": str(CANDIDATES)}
            | ({"countrycodes": ",".join(geocoder.countries)} if geocoder.countries else {}),
            timeout=TIMEOUT,
            verify=httpx.create_ssl_context(),
            trust_env=not is_this_machine(geocoder.url),
        )

    def close(self) -> None:
        self._http.close()

    def search(self, query: str) -> Future[list[Candidate]]:
        """The best comes first. The call has a thread of its own, which nobody need wait for."""
        answer = Future[list[Candidate]]()

        def call() -> None:
            try:
                answer.set_result(self._search(query))
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=call, name="geocoder", daemon=True).start()
        return answer

    def _search(self, query: str) -> list[Candidate]:
        try:
            response = self._http.get("search", params={"q": query})
        except httpx.TimeoutException:
            raise CallFailedError(f"no answer within {TIMEOUT:g} s") from None
        except httpx.HTTPError as error:
            raise CallFailedError(str(error).rstrip(".") or type(error).__name__) from None
        status = response.status_code
        if status in _TOO_OFTEN:
            cause = f"HTTP {status}, by which it refuses our calls or their rate"
            raise CallFailedError(cause, retry_after=_retry_after(response))
        if status != httpx.codes.OK:
            blames_query = response.is_server_error or status in _BAD_QUERY
            raise CallFailedError(f"HTTP {status}", blames_query=blames_query)
        try:
            return _candidates.validate_json(response.content)
        except ValidationError:
            raise CallFailedError("its answer is not Nominatim's") from None


def _retry_after(response: httpx.Response) -> float:
    with suppress(KeyError, ValueError):
        return max(1.0, min(int(response.headers["Retry-After"]), _LONGEST_RETRY_AFTER))
    return _USUAL_RETRY_AFTER
