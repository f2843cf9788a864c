#include "common/recipe/keys.hpp"

#include "common/recipe/filters/filters.hpp"

namespace homcert {

const std::vector<RecipeKey>& recipe_keys() {
  using namespace key_types;
  using Reach = RecipeKey::Reach;
  using enum RecipeKey::Topic;
  // The greatest size of a filter bounds the work for each pixel, whatever a certificate asks for.
  static const std::vector<RecipeKey> keys{
      {"series", 2, markers, position(&Recipe::series), "N",
       "Which image of a file that holds several, counted from 1"},
      {"axes", 2, markers, axes(), "AXES", "What the planes are, slowest first, such as ZYX or CYX"},
      {"channel", 1, markers, channels(), "N[,N[,N]]", "The channel of each marker, counted from 1"},
      {"frame", 1, markers, position(&Recipe::frame), "N", "The time point, counted from 1"},
      {"z_range", 3, markers, z_range(), "A-B", "Use only these slices, counted from 1"},
      {"project", 1, markers, either(&Recipe::project, "none", "max"), "max",
       "Flatten a volume to the brightest value along z"},
      {"names", 3, markers, names(), "A,B", "What pages and the methods call the markers, such as Bassoon,Homer1"},
      // Its ball rolls over the whole slice, so tune applies it before it crops.
      {"rolling_ball", 2, filters, filter(subtract_background, real(0, 1000), 0), "RADIUS",
       "ImageJ's Subtract Background. Each filter takes one value, or one a marker", "Rolling ball, radius"},
      {"median", 1, filters, filter(smooth, whole(0, 100), 1), "RADIUS", "Smooth each slice with a median filter",
       "Median, radius"},
      {"gaussian", 1, filters, filter(smooth, real(0, 50), 4), "SIGMA",
       "Smooth each slice with a Gaussian; sigma is in pixels", "Gaussian, sigma"},
      {"top_hat", 1, filters, filter(smooth, whole(0, 1000), 2), "RADIUS",
       "Remove the background; choose a radius above the objects'", "Top-hat, radius"},
      {"dog", 2, filters, filter(sharpen, real(0, 30), 4 * 1.6), "SIGMA",
       "Sharpen crowded puncta: a Gaussian of this sigma, less one 1.6 times as wide", "Sharpen (DoG), sigma"},
      {"threshold", 1, puncta, thresholds(), "T[,T[,T]]",
       "Foreground is value >= T: a number, otsu (the default) or a percentile such as 99%"},
      {"invert", 1, puncta, on_or_off(&Recipe::invert), "", "Foreground is value < T"},
      {"punctum_min_size", 2, puncta, per_marker(&Recipe::punctum_min_size, whole(0, limits::pixels)), "N",
       "Drop each marker's own spots of under N pixels, before they are overlapped", "Smallest punctum"},
      {"punctum_max_size", 2, puncta, per_marker(&Recipe::punctum_max_size, whole(0, limits::pixels)), "N",
       "Likewise those of over N pixels", "Largest punctum"},
      {"exclude_edges", 2, puncta, on_or_off(&Recipe::exclude_edges), "",
       "Drop puncta that touch the edge of the image"},
      {"fill_holes", 2, puncta, on_or_off(&Recipe::fill_holes), "", "Fill the holes in each marker's puncta"},
      {"exclude_border", 3, puncta, on_or_off(&Recipe::exclude_border), "",
       "Drop puncta that reach the border of the region"},
      {"grow", 3, puncta, per_marker(&Recipe::grow, real(0, 100)), "RADIUS",
       "Widen the kept puncta, so that markers that only touch overlap", "Widen puncta by"},
      {"within", 3, place, gate(&Recipe::within), "N|FILE",
       "Count only on this channel or image, such as the dendrites'"},
      {"within_threshold", 3, place, gate_threshold(&Recipe::within), "T",
       "The least value of a dendrite; by default otsu"},
      {"within_margin", 3, place, gate_margin(&Recipe::within), "RADIUS", "Count also up to this many pixels from it"},
      {"outside", 3, place, gate(&Recipe::outside), "N|FILE", "Leave out this channel or image, such as the nuclei's"},
      {"outside_threshold", 3, place, gate_threshold(&Recipe::outside), "T",
       "The least value of a nucleus; by default otsu"},
      {"outside_margin", 3, place, gate_margin(&Recipe::outside), "RADIUS",
       "Leave out also up to this many pixels from it"},
      {"region", 1, place, region(), "FILE",
       "Count only within a mask image, ImageJ .roi or RoiSet .zip, or NeuronJ .ndf"},
      {"region_planes", 2, place, either(&Recipe::own_planes, "all", "own"), "all|own",
       "Each ROI applies to all slices (the default), or to its own"},
      {"width", 1, place, length(&Recipe::width, real(1, 10000)), "PIXELS",
       "The width of the region around traced lines"},
      {"pixel_size", 1, objects, pixel_size(), "X[,Y[,Z]]", "Micrometres a pixel, in place of the file's calibration"},
      {"min_size", 1, objects, object_size(&SizeFilter::min), "N",
       "Count only objects of at least N pixels; of several markers, that is their overlap"},
      {"max_size", 1, objects, object_size(&SizeFilter::max), "N", "Count only objects of at most N pixels"},
      {"connectivity", 1, objects, connectivity(), "full|face",
       "Pixels join also at corners (full, the default), or only along sides (face)"},
      {"circles", 3, objects, on_or_off(&Recipe::circles), "", "Also count pairs of puncta as SynBot's circles do"},
      {"triangulate", 1, others, on_or_off(&Recipe::triangulate), "",
       "Split each pixel of a 2D image into two triangles"},
      {"transpose", 1, others, on_or_off(&Recipe::transpose), "",
       "The matrices have a row, not a column, for each cell's boundary", "", Reach::matrices},
      {"barcode", 2, barcodes, on_or_off(&Recipe::barcode), "",
       "In place of one count, prove each image's barcode, as homcert barcode does", "", Reach::anything},
      {"prominence", 2, barcodes, prominence(), "P",
       "Count the peaks that stand at least P above the pass to a higher one"},
      {"distance", 3, barcodes, on_or_off(&Recipe::distance), "",
       "The barcode of a mask's pores and throats: levels are squared distances to its other side, negative outside"},
      {"max_degree", 3, barcodes, max_degree(), "K", "Compute the bars of degrees 0 to K only", "", Reach::anything},
      {"stop_at", 3, barcodes, stop_at(), "T",
       "What has not entered at T never does, so the bars alive there are endless", "", Reach::anything},
  };
  return keys;
}

std::string RecipeKey::flag() const {
  std::string text = "--" + name;
  std::ranges::replace(text, '_', '-');
  return text;
}

const RecipeKey* find_recipe_key(std::string_view name) {
  const auto key = std::ranges::find(recipe_keys(), name, &RecipeKey::name);
  return key == recipe_keys().end() ? nullptr : &*key;
}

Json recipe_keys_json() {
  Json rows = Json::array();
  for (const RecipeKey& key : recipe_keys()) {
    rows.push_back({{"name", key.name},
                    {"schema", key.type.schema},
                    {"is_list", key.type.is_list},
                    {"is_gate", key.type.gate != nullptr},
                    {"is_filter", key.type.pass != nullptr},
                    {"help", key.help},
                    {"label", key.label}});
  }
  return rows;
}

}  // namespace homcert
