#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tutti::app {

struct FolderEntry {
    std::string name;
    bool is_folder = false;

    bool operator==(const FolderEntry&) const = default;
};

/// Folders, then films and manifests, each in natural order and without the hidden ones. Throws
/// Error.
std::vector<FolderEntry> list_films(const std::filesystem::path& folder);

}  // namespace tutti::app
