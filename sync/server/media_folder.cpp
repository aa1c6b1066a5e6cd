#include "sync/server/media_folder.h"

#include <algorithm>
#include <array>

#include "base/error.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

namespace fs = std::filesystem;

std::string content_type(const fs::path& path) {
    using Entry = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Entry, 10> types{{{".mpd", "application/dash+xml"},
                                           {".mp4", "video/mp4"},
                                           {".m4s", "video/iso.segment"},
                                           {".m4v", "video/mp4"},
                                           {".m4a", "audio/mp4"},
                                           {".webm", "video/webm"},
                                           {".ts", "video/mp2t"},
                                           {".vtt", "text/vtt"},
                                           {".ttml", "application/ttml+xml"},
                                           {".jpg", "image/jpeg"}}};
    const auto* found =
        std::ranges::find(types, lowercase(path.extension().string()), &Entry::first);
    return std::string(found != types.end() ? found->second : "application/octet-stream");
}

/// The first byte and the one after the last. None for a header that may be ignored (RFC
/// 9110, 14.2).
std::optional<std::pair<std::uint64_t, std::uint64_t>> requested_span(std::string_view range,
                                                                      std::uint64_t size) {
    constexpr std::string_view unit = "bytes=";
    if (!range.starts_with(unit)) return std::nullopt;
    const auto ends = split(range.substr(unit.size()), '-');
    if (ends.size() != 2) return std::nullopt;
    const auto first = parse_number<std::uint64_t>(ends[0]);
    const auto last = parse_number<std::uint64_t>(ends[1]);
    if (ends[0].empty() && last) return {{size - std::min(*last, size), size}};
    if (first && ends[1].empty()) return {{*first, size}};
    if (first && last && *last >= *first) return {{*first, *last < size ? *last + 1 : size}};
    return std::nullopt;
}

}  // namespace

MediaFolder::MediaFolder(const fs::path& root) {
    std::error_code error;
    root_ = fs::canonical(root, error);
    if (error || !fs::is_directory(root_, error))
        throw Error("{} is not a folder; give --media the folder that holds the streams",
                    root.string());
}

std::optional<fs::path> MediaFolder::find(std::string_view name) const {
    if (name.find('\0') != std::string_view::npos) return std::nullopt;
    std::error_code error;
    fs::path path = fs::canonical(root_ / fs::path(name).relative_path(), error);
    if (error || !fs::is_regular_file(path, error)) return std::nullopt;
    const fs::path inside = path.lexically_relative(root_);
    if (std::any_of(inside.begin(), inside.end(),
                    [](const fs::path& part) { return part.native().starts_with('.'); }))
        return std::nullopt;
    return path;
}

HttpReply file_reply(const fs::path& path, std::string_view range) {
    const std::uint64_t size = fs::file_size(path);
    HttpReply reply{.headers = {{"Content-Type", content_type(path)}, {"Accept-Ranges", "bytes"}},
                    .file = {{path, 0, size}}};
    const auto span = requested_span(range, size);
    if (!span) return reply;

    const auto [first, end] = *span;
    if (first >= end)
        return {.status = 416, .headers = {{"Content-Range", fmt::format("bytes */{}", size)}}};
    reply.status = 206;
    reply.headers["Content-Range"] = fmt::format("bytes {}-{}/{}", first, end - 1, size);
    reply.file = {path, first, end - first};
    return reply;
}

}  // namespace tutti::sync
