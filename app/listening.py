"""A server's socket, and the addresses at which it can be reached."""

import asyncio
import socket
from ipaddress import ip_address

import psutil

from cohaul.scenarios import InputError


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    if not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Give one from 0 to 65535.")
    try:
        return socket.create_server((host, port), family=family, backlog=512)
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}, port {port} ({error.strerror or error}). "
            "Give another --port, or 0 for any that is free."
        ) from None


def address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def own_host(host: str) -> str:
    """The address at which this machine can reach its own server, which listens on `host`."""
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)


def outside_hosts(host: str) -> list[str]:
    """The IPs at which others may reach a server on `host`, likeliest first. Sends nothing."""
    if not ip_address(host).is_unspecified:
        return [] if ip_address(host).is_loopback else [host]
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    working = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = {
        ip_address(each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in working and each.family == family
    }
    usable = (str(ip) for ip in found if not (ip.is_loopback or ip.is_link_local))
    # Containers and virtual machines mostly have their networks under 172.
    return sorted(usable, key=lambda ip: (ip.startswith("172."), not ip.startswith("192.168."), ip))


def loop_is_running() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
