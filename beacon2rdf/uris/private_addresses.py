"""Hosts that the public cannot reach: loopback, private and link-local ones."""

from ipaddress import IPv4Address, IPv6Address, IPv6Network, ip_address

_NAT64 = IPv6Network("64:ff9b::/96")


def is_private(host: str) -> bool:
    """Whether a name or an address is private on its face. No name is looked up."""
    name = host.lower().strip("[]").rstrip(".").partition("%")[0]
    try:
        address = ip_address(name)
    except ValueError:
        return f".{name}".endswith(".localhost")
    if isinstance(address, IPv6Address):
        translated = IPv4Address(address.packed[-4:]) if address in _NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or translated or address
    return not address.is_global or address.is_multicast
