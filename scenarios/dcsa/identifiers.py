"""The identifiers that we give, which depend on nothing but what they identify."""

import re
from functools import lru_cache
from uuid import UUID, uuid5

_NAMESPACE = UUID("6d1f0b7e-52c4-4a39-9d0e-8b3a7c41e2f5")
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


def is_uuid(text: str) -> bool:
    return _UUID.fullmatch(text) is not None


def derived_id(*parts: str) -> str:
    return str(uuid5(_NAMESPACE, ascii(parts)))


@lru_cache(maxsize=4096)
def terminal_call_id(reference: str) -> str:
    """For a call whose carrier gave none."""
    return derived_id("terminal call", reference)


def request_id(service_id: str, reply_to: str, moment: str, time: str, location: str, remark: str) -> str:
    """The `eventID` of a request of ours, by which it is known again when it comes back."""
    return derived_id("request", service_id, reply_to, moment, time, location, remark)
