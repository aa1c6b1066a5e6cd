#include "sync/server/routes.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "base/text.h"
#include "sync/server/framing.h"

namespace tutti::sync {
namespace {

HttpReply answer_relay(const HttpRequest& request) {
    HttpReply reply = request.method == "GET" && request.upgrade == tunnel_protocol
                          ? HttpReply{switching_protocols}
                          : plain_reply(426, "This route is for tunnels to the relay.");
    reply.headers["Connection"] = "Upgrade";
    reply.headers["Upgrade"] = tunnel_protocol;
    return reply;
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
    const Query query(target.substr(std::min(mark + 1, target.size())));
    const bool about_session = query.has("SessionKey") || path == "/session";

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
    if (path == "/relay") return answer_relay(request);
    if (path == "/metrics") return answer_metrics(now);
    if (path == "/health") {
        store_.census(now);
        return plain_reply(200, "ok");
    }
    const auto file = find(path);
    return file ? file_reply(*file, request.range) : plain_reply(404, "There is no such file.");
}

HttpReply Routes::answer_session(const HttpRequest& request, const std::string& path,
                                 const Query& query, std::chrono::sys_seconds now) {
    if (!only_room_.empty() && query.session_key() != only_room_)
        return answer_refused(JoinRefusal::no_session);
    if (request.method == "DELETE") {
        const std::string key = query.session_key();
        store_.leave(key, query.identity(request.remote_ip));
        return plain_reply(200, "Goodbye.");
    }

    const Join join = query.join(request.remote_ip);
    const std::string name = query.value("MPD", path);
    std::optional<xml::Document> manifest;
    const bool hosted_elsewhere =
        name == "/session" || name == "/" || name.find("://") != std::string::npos;
    if (!hosted_elsewhere) {
        auto file = find(name);
        if (!file) file = find(name + ".mpd");
        if (!file) return plain_reply(404, "There is no such manifest.");
        manifest = read_manifest(*file);
        if (query.has("MPD"))
            anchor(manifest->root(),
                   (request.secure ? "https://" : "http://") + percent_encoded(request.host, ":[]"),
                   name);
    }

    auto joined = store_.join(join, now);
    auto* object = std::get_if<SessionObject>(&joined);
    if (!object) return answer_refused(std::get<JoinRefusal>(joined));
    ++metrics_.joins;
    if (!query.has("Peer")) object->self = 0;
    if (manifest) append_to_manifest(*object, manifest->root());
    return {.headers = {{"Content-Type", manifest ? "application/dash+xml" : "application/xml"},
                        {"Cache-Control", "no-store"}},
            .body = manifest ? manifest->to_string() : to_xml(*object)};
}

HttpReply Routes::answer_refused(JoinRefusal refusal) {
    if (refusal == JoinRefusal::no_session) return plain_reply(404, "Nobody is in this session.");
    ++metrics_.joins_refused;
    return refusal == JoinRefusal::session_full ? plain_reply(403, "This session is full.")
                                                : plain_reply(503, "This server is full.");
}

HttpReply Routes::answer_metrics(std::chrono::sys_seconds now) {
    std::optional<Census> census;
    try {
        census = store_.census(now);
    } catch (const Error&) {
        // This is when the other figures are wanted most.
        ++metrics_.store_failures;
    }
    return {.headers = {{"Content-Type", "text/plain; version=0.0.4; charset=utf-8"}},
            .body = metrics_text(metrics_, census)};
}

std::optional<std::filesystem::path> Routes::find(std::string_view name) const {
    return media_ ? media_->find(name) : std::nullopt;
}

}  // namespace tutti::sync
