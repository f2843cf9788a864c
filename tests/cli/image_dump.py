"""What the image readers make of a file, through the test program dump-image."""

import io
import resource
import subprocess
from types import SimpleNamespace

import numpy as np
from programs import BIN, SANITIZED


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def dump_image(*args):
    options = {} if SANITIZED else {"preexec_fn": cap_memory}
    result = subprocess.run([BIN / "dump-image", *map(str, args)], capture_output=True, **options)
    assert result.stderr == b""  # no library may print
    assert result.returncode == 0
    return result.stdout


def parse(stream):
    image = SimpleNamespace(error=None, names=[], warnings=[], revisions=[], calibration=None, screen=False)
    while True:
        key, _, value = stream.readline().decode().rstrip("\n").partition(" ")
        if key == "error":
            image.error = value
            return image
        if key == "samples":
            dtype, size = value.split()
            shape = [int(length) for length in image.shape.split()]
            image.pixels = np.frombuffer(stream.read(int(size)), dtype).reshape(shape)
            return image
        if key in ("name", "warning", "revision"):
            getattr(image, key + "s").append(value)
        elif key == "calibration":
            image.calibration = [float(size) for size in value.split()]
        else:
            assert key in ("format", "shape", "screen")
            setattr(image, key, value)


def load_all(paths, flags=()):
    stream = io.BytesIO(dump_image(*flags, *paths))
    images = [parse(stream) for _ in paths]
    assert stream.read() == b""
    return images


def arranged(array, axes):
    """The array with its axes as TCZYX."""
    missing = [axis for axis in "TCZYX" if axis not in axes]
    array = np.asarray(array)[(None,) * len(missing)]
    return array.transpose([[*missing, *axes].index(axis) for axis in "TCZYX"])


def assert_pixels(image, expected, axes):
    assert image.error is None
    expected = arranged(expected, axes)
    assert image.pixels.shape == expected.shape
    np.testing.assert_array_equal(image.pixels, expected)


def reads_as(path, expected, axes="YX", flags=()):
    (image,) = load_all([path], flags)
    assert_pixels(image, expected, axes)
    return image


def refused(path, *words, flags=()):
    (image,) = load_all([path], flags)
    assert image.error is not None
    assert image.error.startswith(str(path))
    for word in words:
        assert word in image.error[len(str(path)) :]


def accepted_cuts(path, step=1):
    """The lengths at which the file, cut short, is still read."""
    return [int(size) for size in dump_image("--cuts", step, path).split()]


def simplified(pixels, colour, opaque=None):
    """YXC pixels without opaque alpha, and with equal colours as grey."""
    alpha = pixels[..., :0]
    if opaque is not None:
        pixels, alpha = pixels[..., :-1], pixels[..., -1:]
        if (alpha == opaque).all():
            alpha = alpha[..., :0]
    if colour and (pixels == pixels[..., :1]).all():
        pixels = pixels[..., :1]
    return np.concatenate([pixels, alpha], axis=-1)


def noise(shape, dtype="u1", seed=1):
    """Random samples over the whole range of the type."""
    random, dtype = np.random.default_rng(seed), np.dtype(dtype)
    if dtype.kind == "f":
        return random.normal(0, 100, shape).astype(dtype)
    if dtype.kind == "b":
        return random.random(shape) < 0.5
    return np.frombuffer(random.bytes(int(np.prod(shape)) * dtype.itemsize), dtype).reshape(shape).copy()
