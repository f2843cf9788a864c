// The flags that make up a recipe, for each command that takes one.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/cli/command.hpp"
#include "solver/lab/request.hpp"

namespace homcert::cli {

class RecipeOptions {
 public:
  // They point into this object.
  std::vector<Option> options();
  // One key by itself. Only the commands that make barcodes have "barcode" and "prominence".
  Option option(const std::string& name);
  std::vector<Option> barcode_options();

  // The file of --recipe, if any, overridden by the flags. Throws InputError.
  RecipeChoice choice() const;

  lab::RecipeSaving saving() const { return {save_path_, fix_thresholds_}; }
  // What to tell the user once the recipe is saved. `found` has the threshold of each marker.
  void advise_on_saved(const Recipe& used, const std::vector<Level>& found) const;

 private:
  std::map<std::string, std::optional<std::string>> values_;
  std::map<std::string, bool> switches_;
  std::optional<std::string> load_path_;
  std::optional<std::string> save_path_;
  std::optional<std::string> protocol_;
  bool fix_thresholds_ = false;
  bool keep_edges_ = false;
  bool keep_holes_ = false;
};

}  // namespace homcert::cli
