"""Writes little-endian TIFFs tag by tag, for the kinds that no library will write."""

import struct

import numpy as np

SHORT, LONG, RATIONAL = 3, 4, 5


def packed_rows(pixels, bits):
    """Each row from its most significant bit, padded to whole bytes."""
    digits = (pixels.astype(np.int64)[..., None] >> np.arange(bits - 1, -1, -1)) & 1
    return np.packbits(digits.reshape(len(pixels), -1).astype("u1"), axis=1).tobytes()


class TiffWriter:
    def __init__(self):
        self.data = bytearray(b"II*\0\0\0\0\0")
        self.link = 4

    def append(self, data):
        self.data += bytes(len(self.data) % 2)
        self.data += data
        return len(self.data) - len(data)

    def entry(self, tag, value):
        """A value is bytes, text, or a type and its numbers."""
        if isinstance(value, str):
            kind, count, data = 2, len(value) + 1, value.encode("latin-1") + b"\0"
        elif isinstance(value, bytes):
            kind, count, data = 1, len(value), value
        else:
            kind, *numbers = value
            count = len(numbers) // (2 if kind == RATIONAL else 1)
            data = np.array(numbers, "<u2" if kind == SHORT else "<u4").tobytes()
        if len(data) > 4:
            data = struct.pack("<I", self.append(data))
        return struct.pack("<HHI4s", tag, kind, count, data)

    def page(self, height, width, strips, tags=()):
        """An 8-bit grey page with no Compression tag, unless `tags` say otherwise."""
        tags = {256: (LONG, width), 257: (LONG, height), 258: (SHORT, 8), 262: (SHORT, 1), **dict(tags)}
        if strips:
            tags[273] = (LONG, *map(self.append, strips))
            tags.setdefault(279, (LONG, *map(len, strips)))
        entries = b"".join(self.entry(tag, tags[tag]) for tag in sorted(tags))
        offset = self.append(struct.pack("<H", len(tags)) + entries + bytes(4))
        struct.pack_into("<I", self.data, self.link, offset)
        self.link = len(self.data) - 4
        return self

    def planes(self, planes, tags=()):
        """A page for each 2D array, whose bytes are stored as they are."""
        for plane in planes:
            self.page(*plane.shape, [plane.tobytes()], {258: (SHORT, 8 * plane.itemsize), **dict(tags)})
        return self

    def save(self, path):
        path.write_bytes(self.data)
        return path


def jbig_diagonal(path):
    """np.eye(8), as JBIG-KIT compressed it. No Python library writes this method."""
    strip = bytes.fromhex("000080000000001000000010000000401000c0383b08ff4014ff40ff40ff40")
    return TiffWriter().page(8, 8, [strip], {258: (SHORT, 1), 259: (SHORT, 34661)}).save(path)


def lsm_record(writer, shape, names, positions=0, tiles=0):
    frames, depth, channels, height, width = shape
    text = b"".join(struct.pack("<I", len(name) + 1) + name.encode() + b"\0" for name in names)
    start = 40 + 4 * channels
    block = struct.pack("<6I", start + len(text), channels, channels, 40, start, 0).ljust(start, b"\0")
    record = bytearray(500)
    struct.pack_into("<10I", record, 0, 0x0400494C, 500, width, height, depth, channels, frames, 2, 2, 2)
    struct.pack_into("<3d", record, 40, 0.1e-6, 0.2e-6, 1.5e-6)
    struct.pack_into("<H", record, 88, 6)
    struct.pack_into("<I", record, 108, writer.append(block + text))
    struct.pack_into("<2I", record, 264, positions, tiles)
    return bytes(record)


def write_lsm(path, pixels, names, compress=None):
    """TZCYX 16-bit pixels, with Zeiss's thumbnails and its departures from TIFF."""
    channels, height, width = pixels.shape[2:]
    writer = TiffWriter()
    first = {34412: lsm_record(writer, pixels.shape, names)}
    depths = writer.append(struct.pack("<3H", 16, 16, 16))
    for page in pixels.reshape(-1, channels, height, width):
        tags = {
            254: (LONG, 0),
            258: (SHORT, depths, 0) if channels == 2 else (SHORT, *[16] * channels),
            259: (SHORT, 5 if compress else 1),
            262: (SHORT, 2 if channels > 1 else 1),
            277: (SHORT, channels),
            279: (LONG, *[page[0].nbytes] * channels),
            284: (SHORT, 2),
        }
        writer.page(height, width, [(compress or bytes)(plane.tobytes()) for plane in page], tags | first)
        thumbnail = {254: (LONG, 1), 258: (SHORT, 8, 8, 8), 262: (SHORT, 2), 277: (SHORT, 3), 284: (SHORT, 2)}
        writer.page(2, 2, [bytes(4)] * 3, thumbnail)
        first = {}
    return writer.save(path)
