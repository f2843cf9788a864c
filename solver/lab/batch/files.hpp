// The care of the output folder.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "common/platform/files.hpp"
#include "common/platform/open_file.hpp"

namespace homcert::batch {

// Sorted. Throws InputError.
std::vector<std::string> names_in(const std::string& folder);

// These throw InputError if what should go stays.
void remove_file(const std::string& path);
void remove_tree(const std::string& path);  // and follows no link
// A link or a pipe in the place of an output would lead the writing elsewhere.
void remove_unless_regular(const std::string& path);

// Replaces what is at `to`, even if that is a link. Creates its folder.
void move_file(const std::string& from, const std::string& to);

void create_folders(const std::string& folder);  // and its parents

// Creates the folder, and clears it of what a killed run was writing.
void prepare_folder(const std::string& folder);

// While it is open, it keeps other batches out of a folder, which it creates. Waits for any that is there.
// Some network file systems have no locks. Every file is still written whole, and checked.
OpenFile lock_folder(const std::string& folder, const std::function<void()>& before_waiting);

}  // namespace homcert::batch
