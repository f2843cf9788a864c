"""Counts the synapses of the sample from Python, checks the count again, and finds a barcode.

pip install tifffile matplotlib
python count_and_bars.py FOLDER
"""

import sys
from pathlib import Path

import tifffile

import homcert

SAMPLE = Path(__file__).resolve().parents[1] / "neuron"
output = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
red, green = (tifffile.imread(SAMPLE / f"{colour}.tif") for colour in ("red", "green"))

# Only along the traced dendrites. An array has no calibration, so give the size of a pixel.
result = homcert.synapses(
    red,
    green,
    gaussian=1,
    top_hat=8,
    threshold=(55, 55),
    min_size=4,
    region=SAMPLE / "dendrites.ndf",
    width=20,
    pixel_size=0.1,
)
print(result)
result.save(output / "neuron.hcert")
homcert.report(result, output / "neuron.html")
figure = result.plot().get_figure(root=True)
if figure is not None:
    figure.savefig(output / "neuron.png", dpi=150)

# As someone else would, who has the images and the certificate.
again = homcert.check(output / "neuron.hcert", [red, green], region=SAMPLE / "dendrites.ndf", timeout=60)
print("Checked again:", again.count)

# Every threshold at once. A bar of degree 0 is a peak: its height, and where it joins a higher one.
peaks = homcert.barcode(green, gaussian=1, prominence=40)
print("Peaks in green:", peaks.count, "of", len(peaks.bars[0]), "bars")
