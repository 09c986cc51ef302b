"""What an operator can set. `max_orders` is the environment variable TOURWRIGHT_MAX_ORDERS."""

import math
import os
import re
import time
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Literal

import limits
import platformdirs
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.geocoding.geocoder import Geocoder, check_rate, read_country, read_url
from app.schema.limits import MAX_BODY_BYTES, Limits
from app.travel.engines.cache import TableCache
from app.travel.engines.engine import MAX_TABLE_SIZE, Engine
from app.travel.engines.osrm import Osrm, parse_urls
from app.travel.engines.valhalla import Valhalla, parse_url
from app.webhooks.receivers import read_prefix
from app.webhooks.sender import check_secret

PREFIX = "TOURWRIGHT_"

_DEFAULT_LIMITS = Limits()
_DEFAULT_GEOCODER = Geocoder("")
_COMMAND_WAIT = 60.0  # seconds, for a geocoder that is away
_DEFAULT_OSRM = Osrm({})
_DEFAULT_VALHALLA = Valhalla("")


class SettingsError(Exception):
    pass


def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):  # v2, v1
        with suppress(OSError, ValueError):  # no such file, or the quota is "max"
            quota, period = map(int, " ".join((cgroup / f).read_text() for f in files).split())
            if quota > 0:
                return min(cores or 1, math.ceil(quota / period))
    return cores or 1


def _default_database() -> str:
    return f"sqlite:///{platformdirs.user_data_path('tourwright') / 'jobs.sqlite'}"


def _postgresql_url(rest: str) -> str | None:
    """A password's `@` is taken for what it is, though a URL should escape it."""
    address, *query = re.split(r"(?=\?\w+=)", rest, maxsplit=1)
    login, at, place = address.rpartition("@")
    if not re.fullmatch(r"(\[.*\]|[^:]*)(:[0-9]+)?", place.partition("/")[0]):
        return None
    return "".join(["postgresql://", login.replace("@", "%40"), at, place, *query])


def _check_rate(rate: str) -> str:
    with suppress(ValueError):
        [limit] = limits.parse_many(rate)
        if limit.amount > 0:
            return rate
    raise ValueError("expected a rate such as 600/minute, 10/second or 5000/hour")


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    if items := [item.strip() for item in value.split(",") if item.strip()]:
        return items
    raise ValueError("the list has only commas and spaces")


_COMMA_SEPARATED = BeforeValidator(_split)
_Count = Annotated[int, Field(ge=1)]
_Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_Metres = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_Patience = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_TableSize = Annotated[int, Field(ge=1, le=MAX_TABLE_SIZE)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    database_url: str = Field(default_factory=_default_database, repr=False)
    workers: int = Field(default_factory=usable_cores, ge=0)
    worker_timeout: _Seconds = Field(default=15, ge=1)
    retention: _Seconds = 7 * 24 * 3600
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)
    ] = "info"

    api_keys: Annotated[tuple[SecretStr, ...], NoDecode, _COMMA_SEPARATED] = ()
    allow_keyless: bool = False
    allowed_hosts: Annotated[tuple[str, ...], NoDecode, _COMMA_SEPARATED] = ()
    rate_limit: Annotated[str, AfterValidator(_check_rate)] | None = None

    webhook_urls: Annotated[
        tuple[Annotated[str, AfterValidator(read_prefix)], ...], NoDecode, _COMMA_SEPARATED
    ] = ()
    webhook_secret: Annotated[tuple[SecretStr, ...], NoDecode, _COMMA_SEPARATED] = ()

    tile_url: str | None = Field(default=None, repr=False)
    tile_attribution: str = ""
    osm_tile_url: str | None = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

    osrm_url: Annotated[dict[str, str], NoDecode, BeforeValidator(parse_urls)] = Field(
        default_factory=dict, validate_default=False, repr=False
    )
    osrm_table_size: _TableSize = _DEFAULT_OSRM.table_size
    osrm_timeout: _Seconds = _DEFAULT_OSRM.timeout
    osrm_wait: _Patience = 60
    osrm_max_snap: _Metres = _DEFAULT_OSRM.max_snap
    valhalla_url: Annotated[str, AfterValidator(parse_url)] | None = Field(default=None, repr=False)
    valhalla_table_size: _TableSize = _DEFAULT_VALHALLA.table_size
    valhalla_timeout: _Seconds = _DEFAULT_VALHALLA.timeout
    valhalla_wait: _Patience = 60
    valhalla_max_snap: _Metres = _DEFAULT_VALHALLA.max_snap
    _loaded_at: float = PrivateAttr(default_factory=time.time)

    geocoder_url: Annotated[str, AfterValidator(read_url)] | None = Field(default=None, repr=False)
    geocoder_rate: float = Field(default=_DEFAULT_GEOCODER.rate, ge=0.001, allow_inf_nan=False)
    geocoder_countries: Annotated[
        tuple[Annotated[str, AfterValidator(read_country)], ...], NoDecode, _COMMA_SEPARATED
    ] = ()
    geocoder_wait: _Patience | None = None
    geocoder_retention: _Seconds = _DEFAULT_GEOCODER.retention

    max_orders: _Count = _DEFAULT_LIMITS.max_orders
    max_vehicles: _Count = _DEFAULT_LIMITS.max_vehicles
    max_edges: _Count = _DEFAULT_LIMITS.max_edges
    max_matrix_cells: _Count = _DEFAULT_LIMITS.max_matrix_cells
    max_time_limit: _Seconds = _DEFAULT_LIMITS.max_time_limit
    max_sync_time_limit: _Seconds = 60
    max_sync_requests: _Count = Field(default_factory=lambda: max(8, 2 * usable_cores()))
    max_threads: _Count = Field(default_factory=usable_cores)
    max_body_bytes: _Count = MAX_BODY_BYTES
    max_queued_jobs: _Count = 10_000
    max_queued_jobs_per_key: _Count | None = None

    @field_validator("database_url")
    @classmethod
    def _check_database_url(cls, url: str) -> str:
        scheme, _, rest = url.strip().partition("://")
        if scheme in ("postgres", "postgresql", "postgresql+psycopg") and (
            read := _postgresql_url(rest)
        ):
            return read
        if scheme == "sqlite" and rest.startswith("/") and rest not in ("/", "/:memory:"):
            return f"sqlite:///{Path(rest[1:]).expanduser()}"
        raise ValueError("expected sqlite:///path/to/file or postgresql://user:password@host/name")

    @field_validator("webhook_secret")
    @classmethod
    def _check_secrets(
        cls, secrets: tuple[SecretStr, ...], others: ValidationInfo
    ) -> tuple[SecretStr, ...]:
        if others.data.get("webhook_urls") and not secrets:
            raise ValueError(f"{PREFIX}WEBHOOK_URLS needs it, to sign the calls")
        for secret in secrets:
            check_secret(secret.get_secret_value())
        return secrets

    @field_validator("valhalla_url")
    @classmethod
    def _check_one_router(cls, url: str | None, others: ValidationInfo) -> str | None:
        if url and others.data.get("osrm_url"):
            raise ValueError(f"it takes the place of {PREFIX}OSRM_URL, so set only one of them")
        return url

    @field_validator("geocoder_rate")
    @classmethod
    def _check_geocoder_rate(cls, rate: float, others: ValidationInfo) -> float:
        return check_rate(rate, others.data.get("geocoder_url"))

    @field_validator("tile_url", "osm_tile_url")
    @classmethod
    def _check_tile_url(cls, url: str | None) -> str | None:
        """Its host goes into the page's content security policy, so it must be a plain one."""
        if url is None or url.lower() == "none":
            return None
        has_plain_host = re.match(r"https?://[\w.-]+(:\d+)?/", url, re.ASCII)
        if has_plain_host and set(re.findall(r"\{(.*?)\}", url)) == {"x", "y", "z"}:
            return url
        raise ValueError("expected https://host/path with {z}, {x} and {y}, and no other braces")

    @property
    def engine(self) -> Engine | None:
        """For a request that a client holds open, which should fail soon."""
        engine = self.patient_engine
        return engine and replace(engine, wait=0.0)

    @property
    def patient_engine(self) -> Engine | None:
        """For jobs and the command."""
        engine: Engine
        if self.valhalla_url:
            engine = Valhalla(self.valhalla_url)
        elif self.osrm_url:
            engine = Osrm(self.osrm_url)
        else:
            return None
        folder = platformdirs.user_cache_path("tourwright") / engine.source
        names = ("table_size", "timeout", "wait", "max_snap")
        given = {name: getattr(self, f"{engine.source}_{name}") for name in names}
        return replace(engine, cache=TableCache(folder, self._loaded_at), **given)

    def geocoder(self, caller: Literal["job", "command", "request"]) -> Geocoder | None:
        """A job outlasts any outage, while a request that a client holds open fails soon."""
        if not self.geocoder_url:
            return None
        is_sqlite = self.database_url.startswith("sqlite")
        folder = (self.database_url if is_sqlite else _default_database()).rpartition("/")[0]
        wait = {"job": math.inf, "command": _COMMAND_WAIT, "request": 0.0}[caller]
        return Geocoder(
            self.geocoder_url,
            self.geocoder_rate,
            self.geocoder_countries,
            (*([] if is_sqlite else [self.database_url]), f"{folder}/addresses.sqlite"),
            self.geocoder_retention,
            wait=wait if caller == "request" or self.geocoder_wait is None else self.geocoder_wait,
            time_limit=self.max_sync_time_limit if caller == "request" else math.inf,
        )

    @property
    def has_router(self) -> bool:
        return bool(self.osrm_url or self.valhalla_url)

    @property
    def job_limits(self) -> Limits:
        return Limits(**{limit.name: getattr(self, limit.name) for limit in fields(Limits)})

    @property
    def sync_limits(self) -> Limits:
        """For the routes that answer with a solution."""
        longest = min(self.max_time_limit, self.max_sync_time_limit)
        return self.model_copy(update={"max_time_limit": longest}).job_limits


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        # No value is echoed: it may hold a password.
        faults = (
            f"{PREFIX}{str(fault['loc'][0]).upper()}: {fault['msg'].removeprefix('Value error, ')}"
            for fault in error.errors()
        )
        raise SettingsError("\n".join(faults)) from None


def unknown_variables() -> list[str]:
    """Those that look like settings and are none: probably misspelt."""
    known = {PREFIX + name.upper() for name in Settings.model_fields}
    return sorted(name for name in os.environ if name.startswith(PREFIX) and name not in known)
