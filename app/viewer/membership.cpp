#include "app/viewer/membership.h"

#include "base/text.h"
#include "sync/session_object.h"

namespace tutti::app {
namespace {

constexpr Duration renewal_period = 30s;
constexpr Duration farewell_patience = 500ms;

std::optional<sync::SessionObject> session_object_in(const dash::Response& response) {
    try {
        return sync::parse_session_object(as_text(response.body));
    } catch (const Error&) {
        return std::nullopt;
    }
}

}  // namespace

SessionService SessionService::find(const std::string& server, const dash::Manifest& manifest,
                                    dash::NetworkOptions network) {
    std::string url =
        manifest.session_link.empty() ? manifest.requested_url : manifest.session_link;
    if (!server.empty()) {
        const std::string scheme = server.find("://") == std::string::npos ? "http://" : "";
        url = dash::resolve(dash::resolve({}, scheme + server + (server.ends_with('/') ? "" : "/")),
                            "session");
    } else if (!dash::is_http(url)) {
        throw Error(
            "a local stream has no session server; run \"tutti serve\" and name it with --server");
    }
    const auto address =
        sync::parse_address(dash::host_of(url), url.starts_with("https") ? 443 : 80);
    if (!dash::is_http(url) || !address)
        throw Error("\"{}\" is not a server's address; write it as http://HOST:PORT", server);
    // They may hold the stream's password.
    if (dash::host_of(url) != dash::host_of(manifest.requested_url)) network.headers.clear();
    return {url, *address, std::move(network)};
}

Membership::Membership(sync::Room& room, const SessionService& service, const std::string& room_id,
                       Notify notify, std::stop_token stop)
    : room_(room), network_(service.network), notify_(std::move(notify)) {
    const sync::Address own = room.address();
    const std::string query = fmt::format("SessionKey={}&IP={}&Port={}&NAT=Unknown", room_id,
                                          percent_encoded(own.host), own.port);
    request_ = {{dash::with_query(service.url, query)}, dash::max_manifest_bytes};
    try {
        introduce(dash::Fetcher(network_).get_retrying(request_, stop));
    } catch (const Error& error) {
        throw Error("cannot join the room: {}", error.what());
    }
    thread_ = std::jthread([this](std::stop_token own_stop) { renew(own_stop); });
}

Membership::~Membership() {
    thread_ = {};
    request_.method = "DELETE";
    network_.connect_timeout = network_.silence_timeout = farewell_patience;
    try {
        dash::Fetcher(network_).get(request_, {});
    } catch (const Error&) {
        // The address expires by itself.
    }
}

void Membership::introduce(const dash::Response& response) {
    const auto object = session_object_in(response);
    if (!object) {
        throw Error("{} keeps no sessions; run \"tutti serve\" and name it with --server",
                    dash::display_name(response.url));
    }
    std::optional<sync::PeerId> self;
    std::vector<sync::Contact> contacts;
    sync::PeerId id = 0;
    for (const auto& identifiers : object->peers) {
        ++id;
        if (identifiers.empty()) continue;
        contacts.push_back({id, identifiers.front().address});
        if (contacts.back().address == room_.address()) self = id;
    }
    if (!self)
        throw Error("{} does not list this viewer in the session",
                    dash::display_name(response.url));
    room_.introduce(*self, contacts);
}

void Membership::renew(std::stop_token stop) {
    bool reachable = true;
    while (!stop.stop_requested()) {
        try {
            dash::sleep_for(renewal_period, stop);
            introduce(dash::Fetcher(network_).get_retrying(request_, stop));
            reachable = true;
        } catch (const Error& error) {
            if (std::exchange(reachable, false))
                notify_(
                    fmt::format("the room plays on, but nobody new can join: {}", error.what()));
        } catch (const Cancelled&) {
            return;
        }
    }
}

}  // namespace tutti::app
