#include "sync/server/routes.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

#include <arpa/inet.h>

#include "base/error.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

struct BadRequest : Error {
    using Error::Error;
};

using Query = std::map<std::string, std::string, std::less<>>;

Query parse_query(std::string_view text) {
    Query query;
    for (const std::string_view pair : split(text, '&')) {
        const auto equals = std::min(pair.find('='), pair.size());
        query.emplace(percent_decoded(pair.substr(0, equals)),
                      percent_decoded(pair.substr(std::min(equals + 1, pair.size()))));
    }
    return query;
}

std::string parameter(const Query& query, std::string_view name,
                      const std::string& otherwise = {}) {
    const auto found = query.find(name);
    return found != query.end() ? found->second : otherwise;
}

std::string checked_word(const Query& query, std::string_view name, std::size_t longest,
                         const std::string& otherwise = {}) {
    std::string word = parameter(query, name, otherwise);
    if (word.empty() || word.size() > longest || percent_encoded(word) != word) {
        throw BadRequest("{} must be 1 to {} letters, digits or any of -._~", name, longest);
    }
    return word;
}

/// In its usual spelling, so that one peer cannot be listed under two.
std::string checked_ip(const std::string& text) {
    std::array<unsigned char, sizeof(in6_addr)> binary{};
    std::array<char, INET6_ADDRSTRLEN> usual{};
    for (const int family : {AF_INET, AF_INET6}) {
        if (inet_pton(family, text.c_str(), binary.data()) == 1)
            return inet_ntop(family, binary.data(), usual.data(), usual.size());
    }
    throw BadRequest("IP must be an IPv4 or IPv6 address");
}

SessionObject::Identifier checked_identifier(const Query& query, const std::string& remote_ip) {
    const auto port = parse_number<std::uint16_t>(parameter(query, "Port"));
    if (!port || *port == 0) throw BadRequest("Port must be a number from 1 to 65535");
    return {{checked_ip(parameter(query, "IP", remote_ip)), *port},
            checked_word(query, "NAT", 32, "Unknown")};
}

xml::Document read_manifest(const std::filesystem::path& path) {
    constexpr std::uintmax_t largest = 32 << 20;
    try {
        if (std::filesystem::file_size(path) > largest) throw Error("it is too large");
        std::ostringstream text;
        text << std::ifstream(path, std::ios::binary).rdbuf();
        auto document = xml::Document::parse(text.str());
        if (document.root().name() != "MPD") throw Error("its root element is not <MPD>");
        return document;
    } catch (const Error& error) {
        throw BadRequest("that file is not a DASH manifest: {}", error.what());
    }
}

/// A manifest that is asked for by a parameter is not at its own URL, so its relative URLs need a
/// base.
void anchor(xml::Element mpd, const std::string& origin, std::string_view name) {
    if (name.starts_with('/')) name.remove_prefix(1);
    const std::string folder =
        origin + "/" + percent_encoded(name.substr(0, name.rfind('/') + 1), "/");
    const auto bases = mpd.children("BaseURL");
    for (xml::Element base : bases) {
        const std::string url = base.text();
        if (!url.starts_with('/') && url.find("://") == std::string::npos)
            base.set_text(folder + url);
    }
    if (auto period = mpd.child("Period"); period && bases.empty())
        period->insert_before("BaseURL", folder);
}

}  // namespace

HttpReply Routes::answer(const HttpRequest& request, std::chrono::sys_seconds now) {
    const std::string_view target = request.target;
    const auto mark = std::min(target.find('?'), target.size());
    const std::string path = percent_decoded(target.substr(0, mark));
    const Query query = parse_query(target.substr(std::min(mark + 1, target.size())));
    const bool about_session = query.contains("SessionKey") || path == "/session";

    if (request.method != "GET" && request.method != (about_session ? "DELETE" : "HEAD")) {
        HttpReply reply = plain_reply(405, "That method is not allowed here.");
        reply.headers["Allow"] = about_session ? "GET, DELETE" : "GET, HEAD";
        return reply;
    }
    try {
        if (about_session) return answer_session(request, path, query, now);
    } catch (const BadRequest& error) {
        return plain_reply(400, printable(error.what()));
    }
    if (path == "/") return plain_reply(200, "This is a Tutti session server.");
    const auto file = find(path);
    return file ? file_reply(*file, request.range) : plain_reply(404, "There is no such file.");
}

HttpReply Routes::answer_session(const HttpRequest& request, const std::string& path,
                                 const Query& query, std::chrono::sys_seconds now) {
    const std::string key = checked_word(query, "SessionKey", 128);
    const auto peer = checked_identifier(query, request.remote_ip);
    if (request.method == "DELETE") {
        store_.leave(key, peer.address);
        return plain_reply(200, "Goodbye.");
    }

    const std::string name = parameter(query, "MPD", path);
    std::optional<xml::Document> manifest;
    const bool hosted_elsewhere =
        name == "/session" || name == "/" || name.find("://") != std::string::npos;
    if (!hosted_elsewhere) {
        auto file = find(name);
        if (!file) file = find(name + ".mpd");
        if (!file) return plain_reply(404, "There is no such manifest.");
        manifest = read_manifest(*file);
        if (query.contains("MPD"))
            anchor(manifest->root(), "http://" + percent_encoded(request.host, ":[]"), name);
    }

    const auto object = store_.join(key, peer, now);
    if (!object) return plain_reply(403, "This session is full.");
    if (manifest) append_to_manifest(*object, manifest->root());
    return {.headers = {{"Content-Type", manifest ? "application/dash+xml" : "application/xml"},
                        {"Cache-Control", "no-store"}},
            .body = manifest ? manifest->to_string() : to_xml(*object)};
}

std::optional<std::filesystem::path> Routes::find(std::string_view name) const {
    return media_ ? media_->find(name) : std::nullopt;
}

}  // namespace tutti::sync
