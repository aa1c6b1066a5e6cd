#include "app/session/source.h"

#include <filesystem>

#include "base/text.h"
#include "dash/host/file/file_origin.h"
#include "dash/host/manifest_origin.h"

namespace tutti::app {

Source source_of(const std::string& typed) {
    std::string url = dash::url_of_source(typed);
    const std::string name = dash::display_name(url);
    const std::filesystem::path path = dash::is_file(url) ? name : percent_decoded(name);
    const bool is_generic = path.filename() == dash::host::Origin::manifest_name;
    return {std::move(url), printable((is_generic ? path.parent_path() : path).filename().string(),
                                      most_title_bytes)};
}

std::string publish(const std::string& url, dash::host::Library& library, const Notify& notify,
                    const std::stop_token& stop) {
    using namespace dash::host;
    if (dash::is_http(url)) return url;
    if (!dash::is_file(url))
        throw Error("cannot host {}: only http, https and local paths are supported",
                    dash::display_name(url));
    const std::string path = dash::path_of_file_url(url);
    return library.add(is_media_file(path)
                           ? open_file(path, {.cache = library.cache()}, notify, stop)
                           : open_manifest(path, stop));
}

}  // namespace tutti::app
