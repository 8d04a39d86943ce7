"""Enough of PostgreSQL's protocol to query the embedded database, since PySpark comes with no driver for it."""

import socket
import struct
from urllib.parse import urlparse

PROTOCOL_VERSION = 3 << 16


def literal(text):
    return "'" + text.replace("'", "''") + "'"


def values_of(row):
    """A row is a count of two bytes, and then each value's length and text. A length of -1 stands for null."""
    values = []
    position = 2
    while position < len(row):
        (length,) = struct.unpack_from("!i", row, position)
        start = position + 4
        position = start + max(length, 0)
        values.append(None if length < 0 else row[start:position].decode())
    return values


class Connection:
    """A connection to a server that asks for no password."""

    def __init__(self, url):
        address = urlparse(url)
        self.socket = socket.create_connection((address.hostname, address.port), timeout=60)
        self.input = self.socket.makefile("rb")
        parameters = f"user\0{address.username}\0database\0{address.path[1:]}\0\0"
        self.send(b"", struct.pack("!i", PROTOCOL_VERSION) + parameters.encode())
        self.rows_until_ready()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.send(b"X", b"")
        self.input.close()
        self.socket.close()

    def query(self, sql):
        self.send(b"Q", sql.encode() + b"\0")
        return self.rows_until_ready()

    def send(self, kind, body):
        self.socket.sendall(kind + struct.pack("!i", 4 + len(body)) + body)

    def rows_until_ready(self):
        rows = []
        while True:
            kind, length = struct.unpack("!ci", self.input.read(5))
            body = self.input.read(length - 4)
            if kind == b"E":
                raise RuntimeError(body.replace(b"\0", b" ").decode())
            if kind == b"D":
                rows.append(values_of(body))
            if kind == b"Z":
                return rows
