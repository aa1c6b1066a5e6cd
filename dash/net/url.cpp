#include "dash/net/url.h"

#include <filesystem>
#include <vector>

#include "base/text.h"

namespace tutti::dash {
namespace {

constexpr auto npos = std::string_view::npos;

/// Each part keeps its delimiter ("http:", "//host", "?a=b"), so an absent part is an empty one.
struct Parts {
    std::string_view scheme, authority, path, query;
};

Parts parts_of(std::string_view url) {
    Parts parts;
    url = url.substr(0, url.find('#'));
    const auto take = [&url](std::size_t count) {
        const std::string_view taken = url.substr(0, count);
        url.remove_prefix(taken.size());
        return taken;
    };
    const auto colon =
        url.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-.");
    if (colon != npos && colon > 0 && url[colon] == ':' && url.front() >= 'A')
        parts.scheme = take(colon + 1);
    if (url.starts_with("//")) parts.authority = take(url.find_first_of("/?", 2));
    parts.path = take(url.find('?'));
    parts.query = url;
    return parts;
}

std::string without_dot_segments(std::string_view path) {
    if (!path.starts_with('/')) return std::string(path);
    const auto names = split(path.substr(1), '/');
    std::vector<std::string_view> kept;
    for (const std::string_view name : names) {
        if (name == ".." && !kept.empty()) kept.pop_back();
        if (name != "." && name != "..") kept.push_back(name);
    }
    if (names.back() == "." || names.back() == "..") kept.emplace_back();

    std::string result;
    for (const std::string_view name : kept) result.append("/").append(name);
    return result;
}

}  // namespace

std::string url_of_source(const std::string& source) {
    const Parts parts = parts_of(trimmed(source));
    if (!parts.scheme.empty() && !parts.authority.empty()) return resolve({}, source);
    return url_of_path(source);
}

std::string url_of_path(const std::string& path) {
    return "file://" +
           percent_encoded(std::filesystem::absolute(path.empty() ? "." : path).string(), "/");
}

std::string resolve(std::string_view base, std::string_view reference) {
    const Parts from = parts_of(base);
    Parts to = parts_of(trimmed(reference));
    std::string path(to.path);
    if (to.scheme.empty()) {
        to.scheme = from.scheme;
        if (to.authority.empty()) {
            to.authority = from.authority;
            if (path.empty()) {
                path = from.path;
                if (to.query.empty()) to.query = from.query;
            } else if (!path.starts_with('/')) {
                path.insert(
                    0, from.path.empty() ? "/" : from.path.substr(0, from.path.rfind('/') + 1));
            }
        }
    }
    return lowercase(to.scheme).append(to.authority) +
           percent_encoded(without_dot_segments(path).append(to.query), "%/?:@[]!$&'()*+,;=");
}

bool is_http(std::string_view url) {
    return url.starts_with("http://") || url.starts_with("https://");
}

bool is_file(std::string_view url) {
    return url.starts_with("file:");
}

bool is_hosted(std::string_view url) {
    return url.starts_with(hosted_root);
}

std::string host_of(std::string_view url) {
    const std::string_view authority = parts_of(url).authority;
    return std::string(authority.substr(authority.find_last_of("/@") + 1));
}

std::string path_of_file_url(std::string_view url) {
    return percent_decoded(parts_of(url).path);
}

std::string with_query(std::string_view url, std::string_view parameters) {
    return std::string(url).append(parts_of(url).query.empty() ? "?" : "&").append(parameters);
}

std::string display_name(std::string_view url) {
    if (is_file(url)) return path_of_file_url(url);
    const Parts parts = parts_of(url);
    return std::string(parts.scheme)
        .append(parts.authority.empty() ? "" : "//")
        .append(host_of(url))
        .append(parts.path);
}

}  // namespace tutti::dash
