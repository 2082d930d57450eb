"""Where a webhook may go. A tenant controls its host's name, so what the name resolves to is judged at every try."""

import re
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

from custody.core.messages import Refusal, msg

_PORTS = {"https": 443, "http": 80}
_AUTHORITY = re.compile(r"(\[[0-9a-f:.]+]|([0-9a-z_-]{1,63}\.)*[0-9a-z_-]{1,63})(:[1-9][0-9]*)?", re.IGNORECASE)


class Target(NamedTuple):
    is_secure: bool
    host: str
    port: int
    #: For the Host header.
    authority: str
    #: With its query.
    path: str
    networks: tuple[IPv4Network | IPv6Network, ...]

    def permits(self, text: str) -> bool:
        address = ip_address(text)
        address = getattr(address, "ipv4_mapped", None) or address
        if address.is_link_local or address.is_multicast or address.is_unspecified:
            return False
        if self.networks and not any(address in network for network in self.networks):
            return False
        if _is_public(address):
            return self.is_secure
        return bool(self.networks)


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    is_local_or_tunnelled = isinstance(address, IPv6Address) and (address.is_site_local or address.sixtofour)
    return address.is_global and not address.is_reserved and not is_local_or_tunnelled


def parse(url: str, networks: str) -> Target:
    wrong = Refusal(msg("Give an address such as https://host/path, in ASCII, with no password and no fragment."))
    try:
        parts = urlsplit(url)
        port = parts.port or _PORTS[parts.scheme]
    except (ValueError, KeyError):
        raise wrong from None
    if parts.scheme not in _PORTS or not _AUTHORITY.fullmatch(parts.netloc) or re.search("[^!-~]|#", url):
        raise wrong
    try:
        within = tuple(map(ip_network, networks.replace(",", " ").split()))
    except ValueError:
        raise Refusal(msg("Give networks such as 10.8.0.0/24, with spaces between them.")) from None
    if parts.scheme == "http" and not within:
        raise Refusal(msg("Plain http is for a private network only. Name the network, or use https."))
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme == "https", parts.hostname or "", port, parts.netloc, path, within)
