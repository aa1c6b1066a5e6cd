#include "dash/plain_file.h"

#include <filesystem>

#include "dash/host/file/file_origin.h"
#include "dash/host/library.h"

namespace tutti::dash {

std::optional<Presentation> open_plain_file(const std::string& url, std::stop_token stop) {
    if (!is_file(url)) return std::nullopt;
    const std::string path = path_of_file_url(url);
    // What is not there may as well be meant as a manifest, and fetching that will say why not.
    if (std::error_code ignored;
        !std::filesystem::is_regular_file(path, ignored) || !host::is_media_file(path))
        return std::nullopt;

    // With one rung, all that the origin has to tell is which tracks it leaves out on opening.
    const auto left_out = std::make_shared<std::vector<std::string>>();
    const auto note = [left_out](const std::string& line) { left_out->push_back(line); };
    const auto library = std::make_shared<host::Library>();
    const Request request{{library->add(host::open_file(path, {.ladder = false}, note, stop))}};

    Presentation presentation{.supply = std::bind_front(&host::Library::get, library)};
    Fetcher fetcher({.hosted = presentation.supply});
    presentation.manifest = read_manifest(fetcher.get(request, stop), fetcher, stop);
    presentation.manifest.url = presentation.manifest.requested_url = url;
    presentation.manifest.unresolved = *left_out;
    return presentation;
}

}  // namespace tutti::dash
