// java -cp ij.jar RollingBall.java FOLDER
// For each file NAME_RADIUS.tif there, saves what ImageJ's Subtract Background makes of it as
// NAME_RADIUS.tif.out, with the dialog's defaults.

import ij.IJ;
import ij.ImagePlus;
import ij.io.FileSaver;
import ij.plugin.filter.BackgroundSubtracter;
import java.io.File;

public class RollingBall {
  public static void main(String[] args) {
    for (File file : new File(args[0]).listFiles((folder, name) -> name.endsWith(".tif"))) {
      double radius = Double.parseDouble(file.getName().replaceAll(".*_|\\.tif", ""));
      ImagePlus image = IJ.openImage(file.getPath());
      new BackgroundSubtracter().rollingBallBackground(image.getProcessor(), radius, false, false, false, true, true);
      new FileSaver(image).saveAsTiff(file.getPath() + ".out");
    }
  }
}
