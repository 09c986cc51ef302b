"""One attempt at one call, by the Standard Webhooks specification."""

import asyncio
import base64
import binascii
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import httpx
from standardwebhooks.webhooks import Webhook

from app.proxies import is_this_machine
from app.webhooks.receivers import allowed_url

TIMEOUT = 15.0  # seconds, from the start of an attempt to the answer's last header


@dataclass(frozen=True, slots=True)
class Message:
    id: str  # the same in every attempt
    url: str
    body: bytes


@dataclass(frozen=True, slots=True)
class Failure:
    cause: str  # for the client, and for the log: it never holds the URL
    is_final: bool = False
    retry_after: float = 0.0  # seconds that the receiver asks for


def check_secret(secret: str) -> None:
    """The signer would skip a stray character, and so sign with another key than the receiver's."""
    prefix, _, key = secret.partition("_")
    try:
        is_key = base64.b64decode(key + "=" * (-len(key) % 4), validate=True)
    except (binascii.Error, ValueError):
        is_key = b""
    if prefix != "whsec" or not is_key:
        raise ValueError("expected whsec_ and then a key in base64")


class Sender:
    def __init__(self, prefixes: Sequence[str], secrets: Sequence[str]) -> None:
        self._prefixes = prefixes
        self._signers = [Webhook(secret) for secret in secrets]
        self._tls = httpx.create_ssl_context()

    async def send(self, message: Message) -> Failure | None:
        try:
            allowed_url(message.url, self._prefixes)
        except ValueError as refusal:  # the setting has changed since the job was accepted
            return Failure(f"The URL was not called: {refusal}.")
        try:
            async with asyncio.timeout(TIMEOUT):
                return _judge(await self._post(message))
        except TimeoutError:
            return Failure(f"The receiver did not answer within {TIMEOUT:g} s.")
        except httpx.HTTPError as error:
            cause = str(error)[:200].rstrip(".") or type(error).__name__
            return Failure(f"The receiver could not be reached: {cause}.")

    async def _post(self, message: Message) -> httpx.Response:
        """On a connection of its own, so that no call waits for another. The body is not read."""
        async with (
            httpx.AsyncClient(
                verify=self._tls, timeout=None, trust_env=not is_this_machine(message.url)
            ) as client,
            client.stream(
                "POST", message.url, content=message.body, headers=self._headers(message)
            ) as answer,
        ):
            return answer

    def _headers(self, message: Message) -> dict[str, str]:
        now = datetime.now(UTC).replace(microsecond=0)
        signatures = (signer.sign(message.id, now, message.body) for signer in self._signers)
        return {
            "Content-Type": "application/json",
            "User-Agent": "Tourwright",
            "webhook-id": message.id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": " ".join(signatures),
        }


def _judge(answer: httpx.Response) -> Failure | None:
    if answer.is_success:
        return None
    hint = " Redirects are not followed." if answer.is_redirect else ""
    pause = answer.headers.get("retry-after", "")
    return Failure(
        f"The receiver answered {answer.status_code}.{hint}",
        is_final=answer.status_code == httpx.codes.GONE,
        retry_after=float(pause) if pause.isdecimal() else 0.0,
    )
