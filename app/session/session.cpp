#include "app/session/session.h"

#include <filesystem>
#include <future>

#include "app/session/delivery.h"
#include "base/text.h"
#include "dash/host/file/file_origin.h"
#include "dash/host/live/live_origin.h"
#include "dash/host/manifest_origin.h"

namespace tutti::app {
namespace {

/// Long enough for a tunnel to be tried.
constexpr Duration offer_patience = 15s;
constexpr std::size_t most_title_bytes = 200;

std::string title_of(const std::string& source) {
    const std::filesystem::path path =
        percent_decoded(dash::display_name(dash::url_of_source(source)));
    const bool is_generic = path.filename() == dash::host::Origin::manifest_name;
    return printable((is_generic ? path.parent_path() : path).filename().string(),
                     most_title_bytes);
}

}  // namespace

Session::Session(ViewerOptions options, Notify notify, const std::stop_token& stop)
    : options_(std::move(options)), notify_(std::move(notify)) {
    switch (options_.role) {
        case Role::play: play(stop); break;
        case Role::host: host(stop); break;
        case Role::join: join(stop); break;
    }
}

void Session::play(const std::stop_token& stop) {
    // Argon2id takes about as long as fetching a manifest, so the two overlap.
    std::future<sync::RoomKey> key;
    if (options_.session)
        key = std::async(std::launch::async,
                         [this] { return sync::derive_room_key(*options_.session); });
    title_ = title_of(options_.source);
    open(options_.source, stop);
    if (!options_.session) {
        room_ = std::make_unique<sync::Room>(peer_options(), notify_);
        return;
    }
    const sync::PeerOptions peer = peer_options();
    const auto service =
        SessionService::find(options_.server, *viewer_->manifest(), options_.stream.network);
    enter(peer, key.get(), service, std::nullopt, stop);
    if (membership_->was_first())
        notify_(
            "you are the first in this room; if your friends are watching already, check the key");
}

void Session::host(const std::stop_token& stop) {
    const std::string url = publish(stop);
    open(url, stop);

    const auto key = sync::SigningKey::generate();
    sync::Invite invite{.host = sync::print_of(key.public_key())};
    if (options_.session) {
        invite.key = std::string(trimmed(*options_.session));
    } else {
        sync::fill_randomly(invite.key.emplace<sync::GeneratedKey>());
    }
    const sync::RoomKey room_key = room_key_of(invite);
    invite.server = venue_.emplace(options_, room_key.room_id, notify_).url();
    invite_ = to_string(invite);

    sync::share::Hosting hosting{key, url, title_, reader_of(library_, notify_),
                                 [this](double busy) { library_.report_uplink(busy); }};
    enter(peer_options(), room_key, venue_->service(),
          sync::share::SwarmOptions{{invite.host, options_.upload_limit}, std::move(hosting)},
          stop);
}

std::string Session::publish(const std::stop_token& stop) {
    using namespace dash::host;
    const std::string& source = options_.source;
    title_ = options_.live ? "Live" : title_of(source);
    if (!options_.live && dash::is_http(dash::url_of_source(source)))
        return dash::url_of_source(source);
    if (options_.upload_limit == 0)
        throw Error("with --upload-limit 0, nobody could get the film from you");
    if (options_.live) return library_.add(open_live({source, options_.live_sound}, notify_, stop));
    const std::string url = dash::url_of_source(source);
    if (!dash::is_file(url))
        throw Error("cannot host {}: only http, https and local paths are supported",
                    dash::display_name(url));
    const std::string path = dash::path_of_file_url(url);
    return library_.add(is_media_file(path) ? open_file(path, {}, notify_, stop)
                                            : open_manifest(path, stop));
}

void Session::join(const std::stop_token& stop) {
    const sync::Invite invite = sync::parse_invite(options_.source);
    invite_ = to_string(invite);
    enter(peer_options(), room_key_of(invite),
          SessionService::at(invite.server, {.ca_file = options_.stream.network.ca_file}),
          sync::share::SwarmOptions{{invite.host, options_.upload_limit}}, stop);
    const auto offer = membership_->was_first()
                           ? std::nullopt
                           : room_->swarm()->await_offer(WallClock::now() + offer_patience, stop);
    if (!offer)
        throw Error("the host does not answer, and has probably left; ask for a new invite");
    if (!dash::is_hosted(offer->url) && !dash::is_http(offer->url))
        throw Error("the host names a film that is neither on the web nor its own");
    title_ = printable(offer->title, most_title_bytes);
    open(offer->url, stop);
    room_->report_film(viewer_->film(), viewer_->film_start());
}

void Session::open(const std::string& source, const std::stop_token& stop) {
    // Friends read ahead of this too, and the host has the film at hand.
    constexpr Duration friends_buffer = 60s;
    constexpr Duration hosts_buffer = 20s;
    ViewerOptions options = options_;
    options.source = source;
    dash::StreamOptions& stream = options.stream;
    stream.buffer_ahead = options.buffer.value_or(stream.buffer_ahead);
    if (options.role != Role::play && dash::is_hosted(source)) {
        const bool is_ours = options.role == Role::host;
        stream.buffer_ahead = options.buffer.value_or(is_ours ? hosts_buffer : friends_buffer);
        stream.network.hosted = [this, is_ours](const dash::Request& request,
                                                const std::stop_token& own_stop) {
            return is_ours ? library_.get(request, own_stop)
                           : fetch_from_swarm(*room_->swarm(), request, own_stop);
        };
    }
    viewer_ = std::make_unique<Viewer>(options, notify_, stop);
}

void Session::enter(const sync::PeerOptions& peer, const sync::RoomKey& key,
                    const SessionService& service, std::optional<sync::share::SwarmOptions> swarm,
                    const std::stop_token& stop) {
    room_ = std::make_unique<sync::Room>(
        peer, key,
        sync::RoomNetwork{service.address, service.tunnel(), options_.stun, options_.map_port,
                          std::move(swarm)},
        notify_);
    const auto entry = options_.role == Role::join ? Membership::Entry::by_invite
                       : options_.join_only        ? Membership::Entry::join_only
                                                   : Membership::Entry::join_or_open;
    membership_ = std::make_unique<Membership>(*room_, service, key.room_id, entry, notify_, stop);
}

sync::PeerOptions Session::peer_options() const {
    sync::PeerOptions peer{.name = options_.name,
                           .film = std::nullopt,
                           .paused = options_.paused,
                           .waits = options_.waits,
                           .coarse = options_.coarse};
    if (!viewer_) return peer;
    peer.film = viewer_->film();
    peer.film_start = viewer_->film_start();
    peer.start = viewer_->start_position();
    return peer;
}

Snapshot Session::snapshot() const {
    Snapshot snapshot = viewer_->snapshot();
    const sync::share::Swarm* swarm = room_->swarm();
    if (swarm == nullptr) return snapshot;
    const sync::share::Traffic traffic = swarm->traffic();
    if (traffic.from_host > 0) snapshot.downloaded_bytes = traffic.from_host;
    snapshot.bytes_from_peers = traffic.from_friends;
    snapshot.bytes_to_peers = traffic.given;
    return snapshot;
}

}  // namespace tutti::app
