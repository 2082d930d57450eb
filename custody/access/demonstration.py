"""Whether this database is the demonstration, which asks for no second factor and so serves only its own machine."""

from ipaddress import ip_address

from custody.access.models import Demonstration, Organisation, User
from custody.core.messages import Refusal, msg
from custody.runtime import locks


def is_this() -> bool:
    return Demonstration.objects.exists()


def begin() -> None:
    """In the transaction that builds it. A database that holds anyone cannot become one."""
    locks.hold("organisations")
    if Organisation.objects.exists() or User.objects.exists():
        raise Refusal(msg("The demonstration needs an empty home. Set CUSTODY_HOME to a new folder."))
    Demonstration.objects.create()


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def require_loopback(host: str) -> None:
    if not is_loopback(host):
        raise Refusal(msg("The demonstration is for this machine alone, and {host} is not loopback.", host=host))
