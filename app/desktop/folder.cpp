#include "app/desktop/folder.h"

#include <algorithm>
#include <tuple>

#include "app/desktop/extensions.h"
#include "base/error.h"
#include "base/text.h"

namespace tutti::app {
namespace {

namespace fs = std::filesystem;

/// Sorts as people do: without regard to case, and with "2" before "10". To that end each number
/// is preceded by its length.
std::string natural_key(std::string_view name) {
    constexpr std::string_view digits = "0123456789";
    std::string key;
    while (!name.empty()) {
        const std::string_view text = name.substr(0, name.find_first_of(digits));
        name.remove_prefix(text.size());
        std::string_view number = name.substr(0, name.find_first_not_of(digits));
        name.remove_prefix(number.size());
        while (number.size() > 1 && number.front() == '0') number.remove_prefix(1);
        key += lowercase(text);
        if (!number.empty()) key += fmt::format("{:03}{}", number.size(), number);
    }
    return key;
}

bool is_film(const fs::directory_entry& entry) {
    std::error_code unknown;
    return std::ranges::count(film_extensions, lowercase(entry.path().extension().string())) > 0 &&
           entry.is_regular_file(unknown);
}

}  // namespace

std::vector<FolderEntry> list_films(const fs::path& folder) {
    std::vector<std::tuple<bool, std::string, std::string>> found;  // is a file, key, name
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        const std::string name = entry->path().filename();
        std::error_code unknown;
        const bool is_folder = entry->is_directory(unknown);
        if (!name.starts_with('.') && (is_folder || is_film(*entry)))
            found.emplace_back(!is_folder, natural_key(name), name);
    }
    if (error)
        throw Error("cannot open the folder {}: {}", printable(folder.string()), error.message());

    std::ranges::sort(found);
    std::vector<FolderEntry> entries;
    entries.reserve(found.size());
    for (auto& [is_file, key, name] : found) entries.push_back({std::move(name), !is_file});
    return entries;
}

}  // namespace tutti::app
