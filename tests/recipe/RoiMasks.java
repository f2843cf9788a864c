// java -cp ij.jar RoiMasks.java WIDTH HEIGHT FOLDER
// Saves random selections of each kind into FOLDER with ImageJ. Then, for each .roi file there that
// has an area, writes the pixels that ImageJ selects into a .mask file: a byte for each. For each
// line, writes ImageJ's length into a .length file.

import ij.gui.*;
import ij.io.RoiDecoder;
import ij.io.RoiEncoder;
import ij.process.ByteProcessor;
import java.awt.geom.Path2D;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;

public class RoiMasks {
  static final Random random = new Random(1);

  // Near the top left corner of the image, and often past it.
  static float place() {
    return random.nextFloat() * 160 - 30;
  }

  static float size() {
    return random.nextFloat() * 90 + 1;
  }

  // A step of 1 or 0.5 puts many pixel centres exactly on the outline.
  static PolygonRoi polygon(float step) {
    int count = 3 + random.nextInt(8);
    float[] x = new float[count];
    float[] y = new float[count];
    for (int i = 0; i < count; i++) {
      x[i] = Math.round(place() / step) * step;
      y[i] = Math.round(place() / step) * step;
    }
    if (step != 1) return new PolygonRoi(x, y, count, Roi.POLYGON);
    return new PolygonRoi(Roi.toInt(x), Roi.toInt(y), count, Roi.POLYGON);
  }

  static Roi rounded(int corner) {
    return new Roi((int) place(), (int) place(), (int) size(), (int) size(), corner);
  }

  static Roi oval() {
    return new OvalRoi((int) place(), (int) place(), (int) size(), (int) size());
  }

  static Roi spline() {
    PolygonRoi roi = polygon(0.001f);
    roi.fitSpline();
    return roi;
  }

  static Roi curves() {
    Path2D path = new Path2D.Float();
    path.moveTo(place(), place());
    path.quadTo(place(), place(), place(), place());
    path.curveTo(place(), place(), place(), place(), place(), place());
    path.closePath();
    return new ShapeRoi(path);
  }

  // A walk of small steps, as a hand draws it.
  static Roi line(int type, boolean fine) {
    int count = 2 + random.nextInt(60);
    float[] x = new float[count];
    float[] y = new float[count];
    for (int i = 0; i < count; i++) {
      x[i] = (i == 0 ? 130 : x[i - 1]) + random.nextFloat() * 3 - 1;
      y[i] = (i == 0 ? 130 : y[i - 1]) + random.nextFloat() * 4 - 2;
    }
    if (fine) return new PolygonRoi(x, y, count, type);
    return new PolygonRoi(Roi.toInt(x), Roi.toInt(y), count, type);
  }

  static Map<String, Roi> oneOfEach() {
    Map<String, Roi> kinds = new LinkedHashMap<>();
    kinds.put("rectangle", rounded(0));
    kinds.put("rounded", rounded(1 + random.nextInt(60)));
    kinds.put("fine_rectangle", new Roi(place(), place(), size(), size()));
    kinds.put("fine_rounded", new Roi(place(), place(), size(), size(), 15));
    kinds.put("oval", oval());
    kinds.put("fine_oval", new OvalRoi(place(), place(), size(), size()));
    kinds.put("polygon", polygon(1));
    kinds.put("half_polygon", polygon(0.5f));
    kinds.put("fine_polygon", polygon(0.001f));
    kinds.put("spline", spline());
    kinds.put("ellipse", new EllipseRoi(place(), place(), place(), place(), random.nextFloat()));
    kinds.put("rotated", new RotatedRectRoi(place(), place(), place(), place(), size()));
    kinds.put("composite", new ShapeRoi(oval()).xor(new ShapeRoi(polygon(1))));
    kinds.put("curves", curves());
    kinds.put("free_line", line(Roi.FREELINE, false));
    kinds.put("fine_free_line", line(Roi.FREELINE, true));
    kinds.put("segmented_line", line(Roi.POLYLINE, false));
    return kinds;
  }

  public static void main(String[] args) throws Exception {
    for (int round = 0; round < Integer.getInteger("rounds", 8); round++) {
      for (Map.Entry<String, Roi> kind : oneOfEach().entrySet()) {
        RoiEncoder.save(kind.getValue(), args[2] + "/" + kind.getKey() + "." + round + ".roi");
      }
    }
    for (File file : new File(args[2]).listFiles((folder, name) -> name.endsWith(".roi"))) {
      Roi roi = RoiDecoder.open(file.getPath());
      if (roi.isLine()) Files.writeString(Path.of(file.getPath() + ".length"), "" + roi.getLength());
      if (!roi.isArea()) continue;
      ByteProcessor image = new ByteProcessor(Integer.parseInt(args[0]), Integer.parseInt(args[1]));
      image.setValue(1);
      image.fill(roi);
      Files.write(Path.of(file.getPath() + ".mask"), (byte[]) image.getPixels());
    }
  }
}
