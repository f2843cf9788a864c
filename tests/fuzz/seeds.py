"""Writes the fuzzers' first inputs: seeds.py FOLDER makes FOLDER/TARGET/ for each target."""

import io
import struct
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
import zstandard

ROOT = Path(__file__).resolve().parents[2]
LARGEST = 16384
# Six planes of 6 by 7 pixels, as the targets for metadata assume.
STACK = np.arange(3 * 2 * 6 * 7, dtype=np.uint16).reshape(3, 2, 6, 7)
TARGET_OF_SUFFIX = {
    **dict.fromkeys((".pbm", ".pgm", ".ppm"), "pnm"),
    **dict.fromkeys((".txt", ".off", ".facets"), "facets"),
    **dict.fromkeys((".mtx", ".sms"), "matrices"),
    **dict.fromkeys((".roi", ".zip"), "roi"),
    ".hcert": "plain",
    ".ndf": "tracing",
    ".npy": "npy",
    ".tif": "tiff",
}
TEXTS = {
    "pnm": [
        b"P1\n# ring\n3 3\n111 101 111\n",
        b"P2 2 2 300 0 300 7 8\n",
        b"P3 1 2 255 1 2 3 4 5 6\n",
        b"P4 9 2\n\xff\x80\x55\x00",
        b"P5 2 1 65535\n\x01\x02\x03\x04",
        b"P6 1 1 255\nabc",
    ],
    "facets": [
        b"# a sphere\n1 2 3\n1 2 4\n1 3 4\n2 3 4\n",
        "a,b\r\nb,c\r\n".encode("utf-16"),
        b"facets:=[ [ 1, 2, 4 ], [ 1 .. 3 ],\n [ 2, 3, 4 ] ];\n",
        b"OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 2\n3 1 2 3\n",
    ],
    "matrices": [
        b"%%MatrixMarket matrix coordinate integer general\n3 2 2\n1 1 -1\n3 2 5\n",
        b"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
        b"%%MatrixMarket matrix array real general\n2 1\n1.0\n-2e1\n",
        b"1 1 M\n0 0 0\n\x1c1 1 M\n1 1 123456789012345678901234567890\n0 0 0\n",
    ],
    "recipe": [
        b'{"channel":[1,2],"frame":1,"threshold":[70.5,"99%"],"min_size":2,"max_size":9}',
        b'{"project":"max","median":1,"gaussian":0.5,"top_hat":3,"invert":true,"threshold":"otsu"}',
        b'{"region":true,"width":4,"pixel_size":[0.1,0.1,2],"connectivity":"face"}',
        b'{"region":"cell.roi","triangulate":true,"transpose":false}',
    ],
    "tracing": [
        b"// NeuronJ Data File - DO NOT CHANGE\n1.4.0\n// Parameters\n1\n// Tracing N1\n1\n0\n0\nDefault\n"
        b"// Segment 1 of Tracing N1\n2\n3\n40\n30\n60\n5\n// End of NeuronJ Data File\n"
    ],
}

Seeds = Iterator[tuple[str, bytes]]


def project_files() -> Seeds:
    for path in sorted([*(ROOT / "samples").rglob("*"), *(ROOT / "certificates-spec").rglob("*")]):
        if not path.is_file() or path.stat().st_size > LARGEST:
            continue
        data = path.read_bytes()
        if path.suffix in TARGET_OF_SUFFIX:
            yield TARGET_OF_SUFFIX[path.suffix], data
        if path.suffix == ".json":
            yield ("plain" if b'"homcert"' in data else "recipe"), data
        if path.suffix == ".hcert":
            with suppress(zstandard.ZstdError):  # some are damaged on purpose
                yield "compressed", zstandard.ZstdDecompressor().stream_reader(data).read(LARGEST)


def arrays() -> Seeds:
    for dtype in ("?", "u1", "<i2", ">u4", "<i8", "<f2", ">f4", "<f8"):
        for array in (STACK[0, 0], STACK[0].T):
            file = io.BytesIO()
            np.save(file, array.astype(dtype))
            yield "npy", file.getvalue()


def tiffs() -> Seeds:
    metadata = {"axes": "ZCYX", "spacing": 0.5, "unit": "um"}
    ome = {"axes": "ZCYX", "PhysicalSizeX": 0.1, "PhysicalSizeY": 0.1, "Channel": {"Name": ["a", "b"]}}
    dialects: list[dict[str, Any]] = [
        {"imagej": True, "metadata": metadata, "resolution": (10, 10)},
        {"ome": True, "metadata": ome},
        {"compression": "zlib", "predictor": True, "rowsperstrip": 2},
        {"compression": "lzw", "tile": (16, 16)},
        {"bigtiff": True, "byteorder": ">"},
    ]
    for options in dialects:
        file = io.BytesIO()
        tifffile.imwrite(file, STACK, photometric="minisblack", **options)
        yield "tiff", file.getvalue()
        for target in {"imagej", "ome"} & options.keys():
            with tifffile.TiffFile(io.BytesIO(file.getvalue())) as tiff:
                yield target, tiff.pages.first.description.encode()
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:  # as Micro-Manager's NDTiff
        for page in range(4):
            place = f'{{"Axes": {{"position": {page // 2}, "channel": "a", "z": {page % 2}}}}}'
            writer.write(STACK[0, 0], metadata=None, extratags=[(51123, "s", 0, place)])
    yield "tiff", file.getvalue()
    yield "imagej", b"SCIFIO=1\naxes=X,Y,Z,Channel\nscales=1,1,5,1\nunits=um,um,nm,null\nchannels=2\nslices=3"


def rois() -> Seeds:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as roi_set:
        for kind in range(11):
            header = struct.pack(">4sHBx4hH4f", b"Iout", 228, kind, 2, 3, 30, 50, 3, 1, 2, 30, 20)
            roi = header.ljust(64, b"\0") + struct.pack(">6h6f", 0, 40, 9, 0, 5, 25, 3, 43, 12, 2, 7, 27)
            yield "roi", roi
            if kind < 2:
                roi_set.writestr(f"{kind}.roi", roi)
    yield "roi", archive.getvalue()
    path = struct.pack(">14f", 0, 2, 2, 1, 30, 4, 3, 40, 9, 20, 30, 5, 20, 4)
    composite = struct.pack(">4sHBx4hH18xi", b"Iout", 228, 1, 2, 2, 30, 40, 0, 14)
    yield "roi", composite.ljust(64, b"\0") + path


def main(folder: Path) -> None:
    texts = [(target, text) for target, group in TEXTS.items() for text in group]
    for number, (target, data) in enumerate([*texts, *arrays(), *tiffs(), *rois(), *project_files()]):
        (folder / target).mkdir(parents=True, exist_ok=True)
        (folder / target / str(number)).write_bytes(data)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
