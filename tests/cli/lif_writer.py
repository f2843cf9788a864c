"""Small LIF files. Each element is its XML and a list of (name, bytes) for its blocks."""

import struct

DIMENSIONS = {"X": 1, "Y": 2, "Z": 3, "T": 4, "λ": 5, "A": 6, "M": 10, "?": 42}
MICROMETRES = {"X": 0.25, "Y": 0.5, "Z": -2.0}


def lif_image(name, array, axes, bits=None, unit="m", counts=None, kept=None):
    """S is a colour camera's samples, blue first. `counts` overrides lengths, and `kept` cuts the block."""
    array = array.copy(order="C")
    steps, lengths = dict(zip(axes, array.strides, strict=True)), dict(zip(axes, array.shape, strict=True))
    lengths |= counts or {}
    along = "S" if "S" in axes else "C"
    channels = "".join(
        f'<ChannelDescription DataType="{int(array.dtype.kind == "f")}" '
        f'ChannelTag="{3 - c if along == "S" else 0}" '
        f'Resolution="{bits or 8 * array.itemsize}" NameOfMeasuredQuantity="" Min="0" Max="255" Unit="" '
        f'LUTName="Gray" IsLUTInverted="0" BytesInc="{c * steps.get(along, 0)}" BitInc="0">'
        f"<ChannelProperty><Key>DyeName</Key><Value>dye {c}</Value></ChannelProperty></ChannelDescription>"
        for c in range(lengths.get(along, 1))
    )
    dimensions = "".join(
        f'<DimensionDescription DimID="{DIMENSIONS[axis]}" NumberOfElements="{lengths[axis]}" Origin="0" '
        f'Length="{(lengths[axis] - 1) * MICROMETRES.get(axis, 0) / 1e6}" Unit="{unit}" BitInc="0" '
        f'BytesInc="{steps[axis]}"/>'
        for axis in reversed(axes)
        if axis != along
    )
    data = array.tobytes()[:kept]
    xml = (
        f'<Element Name="{name}"><Data><Image><ImageDescription><Channels>{channels}</Channels>'
        f"<Dimensions>{dimensions}</Dimensions></ImageDescription></Image></Data>"
        f'<Memory Size="{len(data)}" MemoryBlockID="MemBlock_{name}"/><Children/></Element>'
    )
    return xml, [(f"MemBlock_{name}", data)]


def lif_folder(name, elements):
    children = "".join(xml for xml, _ in elements)
    xml = f'<Element Name="{name}"><Data/><Children>{children}</Children></Element>'
    return xml, [block for _, blocks in elements for block in blocks]


def block_header(name, size, version=2):
    text = name.encode("utf-16-le")
    fields = struct.pack("<BQBI" if version == 2 else "<BIBI", 0x2A, size, 0x2A, len(text) // 2) + text
    return struct.pack("<II", 0x70, len(fields)) + fields


def lif_file(elements, version=2):
    xml, blocks = lif_folder("project", elements)
    text = f'<LMSDataContainerHeader Version="{version}">{xml}</LMSDataContainerHeader>'.encode("utf-16-le")
    head = struct.pack("<IIBI", 0x70, len(text) + 5, 0x2A, len(text) // 2) + text
    return head + b"".join(block_header(name, len(data), version) + data for name, data in blocks)
