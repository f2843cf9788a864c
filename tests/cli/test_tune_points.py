"""Files of points. On a blank image every mark is missed, so the list of those shows where each was put."""

import json
import shutil
import struct
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
import tifffile
from programs import homcert, refusal

IMAGEJ = Path("/usr/share/java/ij.jar")
POINTS = [[0, 7], [3, 0], [10, 12], [21, 5], [30, 29], [39, 18]]
SLICES = [0, 3, 1, 2, 3, 0]
IN_VOLUME = [[*point, z] for point, z in zip(POINTS, SLICES, strict=True)]


def blank(folder, axes="YX", **options):
    path = folder / "blank.tif"
    shape = [{"T": 2, "Z": 4, "C": 2, "Y": 30, "X": 40}[axis] for axis in axes]
    tifffile.imwrite(
        path,
        np.zeros(shape, "u1"),
        imagej=True,
        metadata={"axes": axes, "unit": "um"} if options else {"axes": axes},
        **options,
    )
    return path


def command(image, content, *flags):
    points = image.parent / "points"
    points.write_bytes(content.encode() if isinstance(content, str) else content)
    return [
        "tune",
        image,
        "--points",
        points,
        "--threshold",
        "1",
        "-o",
        image.parent / "r.json",
        "--json",
        *flags,
    ]


def placed(image, content, *flags):
    return json.loads(homcert(*command(image, content, *flags)).stdout)["images"][0]["missed_at"]


def table(header, line, points=POINTS):
    return "\n".join([header, *(line.format(*point, n=n + 1) for n, point in enumerate(points))]) + "\n"


def cell_counter(*types):
    marker = "<Marker><MarkerX>{}</MarkerX><MarkerY> {} </MarkerY><MarkerZ>{}</MarkerZ></Marker>"
    body = "".join(
        f"<Marker_Type><Type>{n + 1}</Type>{table('', marker, points)}</Marker_Type>"
        for n, points in enumerate(types)
    )
    root = f"<CellCounter_Marker_File><Marker_Data>{body}</Marker_Data></CellCounter_Marker_File>"
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + root


def roi(points, kind=10):
    header = b"Iout" + struct.pack(">HBx5H", 227, kind, 0, 0, 30, 40, len(points))
    return header.ljust(64, b"\0") + np.array(points, ">u2").T.tobytes()


@pytest.mark.parametrize(
    "content",
    [
        table("x,y", "{},{}"),
        table("# x y", "{:e} {:e}"),
        table("Marked on Monday\n\nY (px);X (px);note", '{1},0;{0},00;"a;b"')
        .replace("\n", "\r\n")
        .encode("utf-16"),
        table("\ufeff ,Area,Mean,X,Y", "{n},0,9,{}.000,{}.000") + ",,,,\n",
        table(" \tLabel\tX\tY", "{n}\tcell\t{}\t{}") + "7\tMean\t17.2\t11.8\n",
        table("x,y", "{},{}", POINTS + POINTS[:2]),
        cell_counter([[*point, 1] for point in POINTS], []).encode("utf-16"),
        roi(POINTS),
    ],
    ids=["plain", "numpy", "spreadsheet", "results", "summarized", "repeats", "cell counter", "roi"],
)
def test_every_form_gives_the_same_marks(tmp_path, content):
    assert placed(blank(tmp_path), content) == POINTS


def test_slices_and_frames(tmp_path):
    image, flags = blank(tmp_path, "TZCYX"), ["--channel", "1,2", "--frame", "2"]
    assert placed(image, table("x,y,z", "{},{},{}", IN_VOLUME), *flags) == IN_VOLUME
    from_one = [[x, y, z + 1, 2] for x, y, z in IN_VOLUME] + [[5, 5, 1, 1]]
    assert placed(image, table("X,Y,Slice,Frame", "{},{},{},{}", from_one), *flags) == IN_VOLUME
    planes = [[x, y, 8 + 2 * z + 1 + x % 2] for x, y, z in IN_VOLUME] + [[5, 5, 8]]
    assert placed(image, cell_counter(planes), *flags) == IN_VOLUME
    assert placed(image, cell_counter(planes), *flags, "--project", "max") == POINTS
    assert placed(image, cell_counter([[5, 5, 9]], planes), *flags, "--counter", "2") == IN_VOLUME
    assert placed(image, roi(POINTS), *flags) == POINTS
    assert "slice 5" in refusal(*command(image, "x,y,z\n1,1,4\n", *flags))


def test_imagej_measures_in_the_unit_of_the_image(tmp_path):
    image = blank(tmp_path, resolution=(4, 4))
    micrometres = np.array(POINTS) / 4
    assert placed(image, table(" ,X,Y", "{n},{},{}", micrometres)) == POINTS
    assert placed(image, table("x (µm),y (µm)", "{},{}", micrometres)) == POINTS
    assert placed(image, table("x,y", "{},{}", micrometres), "--points-unit", "um") == POINTS
    assert placed(image, table(" ,X,Y", "{n},{},{}")) == POINTS
    assert placed(image, table("x,y", "{},{}", micrometres)) == micrometres.tolist()
    assert (
        placed(image, table(" ,X,Y", "{n},{},{}", micrometres), "--points-unit", "pixel")
        == micrometres.tolist()
    )


MARKING = """
import ij.*; import ij.gui.*; import ij.io.*; import ij.measure.*; import ij.plugin.filter.Analyzer;
public class Marking {
  public static void main(String[] args) throws Exception {
    ImagePlus image = IJ.openImage(args[0] + "/blank.tif");
    int[][] marks = MARKS;
    PointRoi all = new PointRoi(marks[0][0] + 0.25, marks[0][1] + 0.0);
    ResultsTable results = new ResultsTable();
    for (int[] mark : marks) {
      image.setPosition(2, mark[2] + 1, 1);
      PointRoi one = new PointRoi(mark[0] + 0.25, mark[1] + 0.0);
      image.setRoi(one);
      new Analyzer(image, Measurements.MEAN, results).measure();
      one.setPosition(2, mark[2] + 1, 1);
      RoiEncoder.save(one, args[0] + "/one" + mark[0] + ".roi");
      if (mark != marks[0]) all.addPoint(image, mark[0] + 0.25, mark[1]);
    }
    int[] counters = all.getCounters();
    counters[0] = image.getStackIndex(2, marks[0][2] + 1, 1) << 8;  // the first point came without an image
    all.setCounters(counters);
    RoiEncoder.save(all, args[0] + "/all.roi");
    results.saveAs(args[0] + "/Results.csv");
    System.exit(0);
  }
}"""


@pytest.mark.skipif(
    not IMAGEJ.exists() or not shutil.which("javac"), reason="ImageJ or a Java compiler is missing"
)
def test_points_that_imagej_saved(tmp_path):
    image, program = blank(tmp_path, "ZCYX", resolution=(4, 4)), tmp_path / "Marking.java"
    program.write_text(MARKING.replace("MARKS", str(IN_VOLUME).replace("[", "{").replace("]", "}")))
    java = ["java", "-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1", "-cp", IMAGEJ, program, tmp_path]
    subprocess.run(java, check=True, timeout=600)
    with zipfile.ZipFile(tmp_path / "RoiSet.zip", "w") as archive:
        archive.writestr("outline.roi", roi(POINTS, kind=0))
        for path in tmp_path.glob("one*.roi"):
            archive.write(path, path.name)
    for name in ("all.roi", "RoiSet.zip", "Results.csv"):
        marks = placed(image, (tmp_path / name).read_bytes(), "--channel", "1,2")
        assert np.allclose(marks, np.add(IN_VOLUME, [0.25, 0, 0]), atol=0.01), name


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("x,y\n", "no points"),
        ("1,2\n3,4\n", "no header"),
        ("x,y\n1,2\n3,nan\n", 'line 3: y must be a number, not "nan"'),
        ("x,y\n1,5,2,5\n", "decimals take a point"),
        ("x,y\n# a comment\n#N/A,2\n", "line 3"),
        ("x,y,X\n1,2,3\n", "two columns"),
        ("x,y,slice\n1,2,0\n", "from 1 up"),
        ("x (um),y (um)\n1,2\n", "--pixel-size"),
        (table("x,y", "{},{}", POINTS[:4]), "too few marks: 4"),
        (table("x,y", "{1},{0}"), "x = 18, y = 39 is outside the image of 40 x 30"),
        ("<svg/>", "not Cell Counter's"),
        (cell_counter(IN_VOLUME)[:-30], "cut short"),
        (cell_counter([["", 1, 1]]), "marker 1"),
        (roi(POINTS, kind=0), "--region"),
        (roi(POINTS)[:-2], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_bad_points_are_refused(tmp_path, content, cause):
    assert cause in refusal(*command(blank(tmp_path), content))
