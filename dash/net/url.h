#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tutti::dash {

/// Twice what servers commonly accept.
inline constexpr std::size_t max_url_bytes = 16384;

/// What URLs begin with that lead to no server, but to a presentation of the room's host.
inline constexpr std::string_view hosted_root = "hosted://room/";

/// Inclusive at both ends, as in HTTP.
struct ByteRange {
    std::uint64_t first = 0;
    std::optional<std::uint64_t> last;  // none: to the end of the file

    bool operator==(const ByteRange&) const = default;
};

/// A file, or a part of one.
struct Resource {
    std::string url;
    std::optional<ByteRange> range;

    bool operator==(const Resource&) const = default;
};

/// The URL for what a user typed: itself if it is one, otherwise the file: URL of that path.
std::string url_of_source(const std::string& source);
std::string url_of_path(const std::string& path);

/// Resolves a reference as RFC 3986 section 5.2 does, and escapes what may not stand in a URL.
std::string resolve(std::string_view base, std::string_view reference);

bool is_http(std::string_view url);
bool is_file(std::string_view url);
bool is_hosted(std::string_view url);
/// With the port, if the URL has one.
std::string host_of(std::string_view url);
std::string path_of_file_url(std::string_view url);
std::string with_query(std::string_view url, std::string_view parameters);

/// The URL as it is named in messages: without password and query, and a local file by its path.
std::string display_name(std::string_view url);

}  // namespace tutti::dash
