"""Small ND2 files, of version 3 or, with XML metadata, of version 2."""

import struct
import zlib

MAP_END = b"ND2 CHUNK MAP SIGNATURE 0000001!"


def binary(name, value):
    label = (name + "\0").encode("utf-16-le")

    def head(tag):
        return bytes([tag, len(label) // 2]) + label

    if isinstance(value, dict | list):
        items = list(value.items()) if isinstance(value, dict) else [("", item) for item in value]
        body = b"".join(binary(*item) for item in items)
        return (
            head(11)
            + struct.pack("<IQ", len(items), len(head(11)) + 12 + len(body))
            + body
            + bytes(8 * len(items))
        )
    if isinstance(value, str):
        return head(8) + (value + "\0").encode("utf-16-le")
    if isinstance(value, bytes):
        return head(9) + struct.pack("<Q", len(value)) + value
    tag, code = {bool: (1, "?"), int: (3, "<I"), float: (6, "<d")}[type(value)]
    return head(tag) + struct.pack(code, value)


def as_xml(name, value):
    if isinstance(value, bytes):
        value = {f"_{i:02}": bool(flag) for i, flag in enumerate(value)}
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else [("no_name", item) for item in value]
        return f'<{name} runtype="CLxListVariant">{"".join(as_xml(*item) for item in items)}</{name}>'
    kind = {bool: "bool", int: "lx_uint32", float: "double", str: "CLxStringW"}[type(value)]
    return f'<{name} runtype="{kind}" value="{str(value).lower() if kind == "bool" else value}"/>'


def nd2_time(count):
    return {"eType": 1, "uLoopPars": {"uiCount": count, "dStart": 0.0, "dPeriod": 1.0, "dDuration": 0.0}}


def nd2_phases(counts, ticked):
    periods = [nd2_time(count)["uLoopPars"] for count in counts]
    return {
        "eType": 8,
        "uLoopPars": {"uiCount": sum(counts), "pPeriod": periods, "pPeriodValid": bytes(ticked)},
    }


def nd2_z(count):
    return {"eType": 4, "uLoopPars": {"uiCount": count, "dZStep": 1.5}}


def nd2_positions(names, ticked):
    points = [{"dPosX": 1.0, "dPosY": 2.0, "dPosName": name} for name in names]
    return {"eType": 2, "uLoopPars": {"uiCount": len(names), "Points": points}, "pItemValid": bytes(ticked)}


def chunk(name, data, aligned):
    # NIS-Elements pads the name, and the nd2 package counts on that.
    name = name.ljust(4072, b"\0") if aligned else name
    return struct.pack("<IIQ", 0x0ABECEDA, len(name), len(data)) + name + data


def nd2_file(pictures, loops=(), planes=None, padding=0, calibrated=True, attributes=None, **options):
    """Pictures are YXC, and loops outermost first. Options: deflate, xml, packed (metadata), aligned."""
    count, height, width, components = pictures.shape
    planes = planes or {f"dye {c}": 1 for c in range(components)}
    xml, deflate = options.get("xml"), options.get("deflate")
    attributes = {
        "uiWidth": width,
        "uiWidthBytes": width * components * pictures.itemsize + padding,
        "uiHeight": height,
        "uiComp": components,
        "uiBpcInMemory": 8 * pictures.itemsize,
        "uiBpcSignificant": 8 * pictures.itemsize,
        "uiSequenceCount": count,
        "eCompression": 0 if deflate else 2,
        "ePixelType": 2 if pictures.dtype.kind == "f" else 1,
    } | (attributes or {})
    listed = {f"a{i}": {"sDescription": name, "uiCompCount": n} for i, (name, n) in enumerate(planes.items())}
    picture = {"bCalibrated": calibrated, "dCalibration": 0.25}
    picture["sPicturePlanes"] = {"uiCount": len(planes), "sPlaneNew": listed}
    experiment = None
    for loop in reversed(loops):
        experiment = loop | ({"ppNextLevelEx": [experiment]} if experiment else {})

    def encoded(root, tree):
        if xml:
            return f'<?xml version="1.0"?><variant version="1.0">{as_xml("no_name", tree)}</variant>'.encode()
        return (
            b"L" + bytes(11) + zlib.compress(binary(root, tree))
            if options.get("packed")
            else binary(root, tree)
        )

    suffix = "" if xml else "LV"
    chunks = {
        f"ImageAttributes{suffix}!": encoded("SLxImageAttributes", attributes),
        f"ImageMetadataSeq{suffix}|0!": encoded("SLxPictureMetadata", picture),
    }
    if experiment:
        chunks[f"ImageMetadata{suffix}!"] = encoded("SLxExperiment", experiment)
    for number, rows in enumerate(pictures):
        data = b"".join(row.tobytes() + b"\xee" * padding for row in rows)
        chunks[f"ImageDataSeq|{number}!"] = bytes(8) + (zlib.compress(data) if deflate else data)

    body = chunk(
        b"ND2 FILE SIGNATURE CHUNK NAME01!", (b"Ver2.0" if xml else b"Ver3.0").ljust(64, b"\0"), False
    )
    entries = b""
    for name, data in chunks.items():
        entries += name.encode() + struct.pack("<QQ", len(body), len(data))
        body += chunk(name.encode(), data, options.get("aligned", True))
    return body + chunk(
        b"ND2 FILEMAP SIGNATURE NAME 0001!", entries + MAP_END + struct.pack("<Q", len(body)), False
    )
