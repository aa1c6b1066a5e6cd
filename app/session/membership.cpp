#include "app/session/membership.h"

#include "base/text.h"
#include "sync/session_object.h"

namespace tutti::app {
namespace {

constexpr Duration renewal_period = 30s;
constexpr Duration retry_period = 3s;
/// How soon a new address, or a server that has forgotten us, is noticed.
constexpr Duration watch_period = 250ms;
constexpr Duration farewell_patience = 500ms;
constexpr std::string_view what_is_needed = "run \"tutti serve\" and name it with --server";

std::optional<sync::SessionObject> session_object_in(const dash::Response& response) {
    try {
        return sync::parse_session_object(as_text(response.body));
    } catch (const Error&) {
        return std::nullopt;
    }
}

SessionService service_at(const std::string& url, std::string_view typed,
                          dash::NetworkOptions network) {
    const auto address =
        sync::parse_address(dash::host_of(url), url.starts_with("https") ? 443 : 80);
    if (!dash::is_http(url) || !address)
        throw Error("\"{}\" is not a server's address; write it as http://HOST:PORT", typed);
    return {url, *address, std::move(network)};
}

std::string explain(const dash::FetchError& error, Membership::Entry entry,
                    const std::string& server) {
    using enum Membership::Entry;
    const bool is_missing = error.cause() == dash::FetchError::Cause::missing;
    if (entry == by_invite && is_missing)
        return "the invite has expired, as its host has stopped; ask for a new one";
    if (entry == by_invite && error.cause() == dash::FetchError::Cause::unreachable) {
        return fmt::format(
            "nobody answers at {}, so the host has stopped, or is in a network that "
            "you cannot reach ({})",
            server, error.what());
    }
    if (entry == join_only && is_missing) {
        return fmt::format(
            "nobody at {} is watching with this key; it is mistyped, or they have left", server);
    }
    if (entry != by_invite && (is_missing || error.cause() == dash::FetchError::Cause::refused))
        return fmt::format("{}; if it keeps no sessions, {}", error.what(), what_is_needed);
    return error.what();
}

}  // namespace

SessionService SessionService::at(const std::string& server, dash::NetworkOptions network) {
    const std::string scheme = server.find("://") == std::string::npos ? "http://" : "";
    const std::string folder =
        dash::resolve({}, scheme + server + (server.ends_with('/') ? "" : "/"));
    return service_at(dash::resolve(folder, "session"), server, std::move(network));
}

SessionService SessionService::find(const std::string& server, const dash::Manifest& manifest,
                                    dash::NetworkOptions network) {
    const std::string& url =
        manifest.session_link.empty() ? manifest.requested_url : manifest.session_link;
    if (server.empty() && !dash::is_http(url)) {
        throw NoSessionObject(
            "a local stream has no session server; share it with \"tutti host\", or run \"tutti "
            "serve\" and name it with --server");
    }
    SessionService service =
        server.empty() ? service_at(url, url, std::move(network)) : at(server, std::move(network));
    // They may hold the stream's password.
    if (dash::host_of(service.url) != dash::host_of(manifest.requested_url))
        service.network.headers.clear();
    return service;
}

std::string SessionService::root() const {
    const std::size_t authority = url.find("://") + 3;
    const std::size_t path = url.find('/', authority);
    return url.substr(0, authority) + to_string(address) + url.substr(path, url.rfind('/') - path);
}

sync::Tunnel::Options SessionService::tunnel() const {
    const bool is_route = url.ends_with("/session");  // which a proxy may have put below any path
    return {dash::resolve(url, is_route ? "relay" : "/relay"), network.ca_file};
}

Membership::Membership(sync::Room& room, SessionService service, std::string room_id, Entry entry,
                       Notify notify, std::stop_token stop)
    : room_(room),
      service_(std::move(service)),
      room_id_(std::move(room_id)),
      notify_(std::move(notify)) {
    try {
        was_first_ = enlist(entry == Entry::join_or_open ? "" : "&Create=0", stop) == 1;
    } catch (const dash::FetchError& error) {
        using enum dash::FetchError::Cause;
        const std::string cause = explain(error, entry, to_string(service_.address));
        if (error.cause() == missing || error.cause() == refused)
            throw NoSessionObject("cannot join the room: {}", cause);
        throw Error("cannot join the room: {}", cause);
    } catch (const NoSessionObject& error) {
        throw NoSessionObject("cannot join the room: {}", error.what());
    } catch (const Error& error) {
        throw Error("cannot join the room: {}", error.what());
    }
    thread_ = std::jthread([this](std::stop_token own_stop) { renew(own_stop); });
}

Membership::~Membership() {
    thread_ = {};
    dash::Request farewell = request();
    farewell.method = "DELETE";
    service_.network.connect_timeout = service_.network.silence_timeout = farewell_patience;
    try {
        dash::Fetcher(service_.network).get(farewell, {});
    } catch (const Error&) {
        // The address expires by itself.
    }
}

dash::Request Membership::request(std::string_view more) const {
    const sync::Address& first = listing_.addresses.front();
    std::string query = fmt::format("SessionKey={}&IP={}&Port={}&NAT={}&Peer={}{}", room_id_,
                                    percent_encoded(first.host), first.port, name_of(listing_.nat),
                                    to_hex(listing_.token), more);
    if (self_ != 0) query += fmt::format("&Id={}", self_);
    for (std::size_t index = 1; index < listing_.addresses.size(); ++index)
        query +=
            (index == 1 ? "&Also=" : ",") + percent_encoded(to_string(listing_.addresses[index]));
    return {{dash::with_query(service_.url, query)}, dash::max_manifest_bytes};
}

std::size_t Membership::enlist(std::string_view more, std::stop_token stop) {
    listing_ = room_.listing();
    const dash::Response response =
        dash::Fetcher(service_.network).get_retrying(request(more), stop);
    const auto object = session_object_in(response);
    if (!object) {
        throw NoSessionObject("{} keeps no sessions; {}", dash::display_name(response.url),
                              what_is_needed);
    }
    std::vector<sync::Contact> contacts;
    sync::PeerId self = object->self;
    for (std::size_t place = 0; place < std::min<std::size_t>(object->peers.size(), UINT16_MAX);
         ++place) {
        sync::Contact contact{static_cast<sync::PeerId>(place + 1)};
        for (const auto& identifier : object->peers[place]) {
            if (contact.addresses.size() < sync::max_addresses)
                contact.addresses.push_back(identifier.address);
        }
        if (contact.addresses.empty()) continue;
        // A server as in the papers knows a peer by its address.
        if (object->self == 0 && contact.addresses.front() == listing_.addresses.front())
            self = contact.id;
        contacts.push_back(std::move(contact));
    }
    if (self == 0)
        throw Error("{} does not list this viewer in the session",
                    dash::display_name(response.url));
    self_ = self;
    const std::size_t count = contacts.size();
    room_.introduce(self, std::move(contacts));
    return count;
}

void Membership::renew(std::stop_token stop) {
    WallTime last = WallClock::now();
    while (!stop.stop_requested()) {
        try {
            dash::sleep_for(watch_period, stop);
            const sync::Listing wanted = room_.listing();
            const bool has_moved =
                wanted.addresses != listing_.addresses || wanted.nat != listing_.nat;
            const bool is_unlisted = !is_listed_ || wanted.rejections != listing_.rejections;
            if (!has_moved &&
                WallClock::now() - last < (is_unlisted ? retry_period : renewal_period))
                continue;
            last = WallClock::now();
            enlist({}, stop);
            if (!is_listed_.exchange(true)) notify_("the session server is back");
        } catch (const Error& error) {
            if (is_listed_.exchange(false))
                notify_(
                    fmt::format("the room plays on, but nobody new can join: {}", error.what()));
        } catch (const Cancelled&) {
            return;
        }
    }
}

}  // namespace tutti::app
