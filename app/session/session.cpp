#include "app/session/session.h"

#include <future>

#include "app/session/delivery.h"
#include "base/text.h"
#include "dash/host/live/live_origin.h"

namespace tutti::app {
namespace {

/// Long enough for a tunnel to be tried.
constexpr Duration offer_patience = 15s;

}  // namespace

Session::Session(ViewerOptions options, Notify notify, const std::stop_token& stop)
    : options_(std::move(options)),
      notify_(std::move(notify)),
      stage_(std::bind_front(&Session::open, this), notify_, options_.asking) {
    stage_.set_comfort({options_.volume.value_or(100), false, options_.audio_delay.value_or(0s)});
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
    const Source source = source_of(options_.source);
    open_own(source, stop);
    if (!options_.session) {
        room_ = std::make_unique<sync::Room>(peer_options(), notify_);
        return;
    }
    const sync::PeerOptions peer = peer_options();
    const sync::RoomKey room_key = key.get();
    const auto enter_at = [&](const std::string& server) {
        enter(peer, room_key,
              SessionService::find(server, *viewer()->manifest(), options_.stream.network),
              std::nullopt, stop);
    };
    try {
        enter_at(options_.server);
    } catch (const NoSessionObject&) {
        if (!options_.server.empty() || options_.spare_server.empty()) throw;
        enter_at(options_.spare_server);
    }
    trust_place_of(source.url, stop);
    if (membership_->was_first())
        notify_(
            "you are the first in this room; if your friends are watching already, check the key");
}

void Session::host(const std::stop_token& stop) {
    Source source = options_.live ? Source{.title = "Live"} : source_of(options_.source);
    if (!dash::is_http(source.url)) require_upload();
    source.url = options_.live ? library_.add(dash::host::open_live(
                                     {options_.source, options_.live_sound}, notify_, stop))
                               : publish(source.url, library_, notify_, stop);
    if (options_.live) live_source_ = source.url;
    open_own(source, stop);
    trust_place_of(source.url, stop);

    const auto key = sync::SigningKey::generate();
    sync::Invite invite{.host = sync::print_of(key.public_key())};
    if (options_.session) {
        invite.key = std::string(trimmed(*options_.session));
    } else {
        sync::fill_randomly(invite.key.emplace<sync::GeneratedKey>());
    }
    const sync::RoomKey room_key = room_key_of(invite);
    invite.server = venue_.emplace(options_, room_key.room_id, notify_, stop).url();
    invite_ = to_string(invite);

    sync::share::Hosting hosting{key, source.url, source.title, reader_of(library_, notify_),
                                 [this](double busy) { library_.report_uplink(busy); }};
    stage_.trust(venue_->reach());
    enter(peer_options({{key, invite.host}}), room_key, venue_->service(),
          sync::share::SwarmOptions{{invite.host, options_.upload_limit}, std::move(hosting)},
          stop);
}

void Session::join(const std::stop_token& stop) {
    const sync::Invite invite = sync::parse_invite(options_.source);
    invite_ = to_string(invite);
    enter(peer_options({{sync::SigningKey::generate(), invite.host}}), room_key_of(invite),
          SessionService::at(invite.server, {.ca_file = options_.stream.network.ca_file}),
          sync::share::SwarmOptions{{invite.host, options_.upload_limit}}, stop);
    const auto offer = membership_->was_first()
                           ? std::nullopt
                           : room_->swarm()->await_offer(WallClock::now() + offer_patience, stop);
    if (!offer)
        throw Error("the host does not answer, and has probably left; ask for a new invite");
    stage_.set_first({offer->url, printable(offer->title, most_title_bytes)});
    // The room may have gone on to another film, which update() will open.
    while (!room_->view().state) {
        room_->await_change({}, 1s, stop);
        if (stop.stop_requested()) throw Cancelled();
    }
    if (room_->programme().current != 0) return;
    stage_.open_first(stop);
    if (const auto first = viewer()) room_->report_film(0, first->film(), first->film_start());
}

void Session::open_own(const Source& source, const std::stop_token& stop) {
    if (!options_.live) own_sources_[source.url] = dash::url_of_source(options_.source);
    stage_.vouch_for(source.url);
    stage_.set_first(source);
    stage_.open_first(stop);
}

std::shared_ptr<Viewer> Session::open(sync::ItemId item, const std::string& url,
                                      std::shared_ptr<Fence> fence, const std::stop_token& stop) {
    // Friends read ahead of this too, and the host has the film at hand.
    constexpr Duration friends_buffer = 60s;
    constexpr Duration hosts_buffer = 20s;
    ViewerOptions options = options_;
    options.source = url;
    dash::StreamOptions& stream = options.stream;
    if (item != 0) {
        options.start.reset();
        options.subtitle_file.clear();
        // They may hold the first film's password.
        if (fence || dash::host_of(url) != dash::host_of(options_.source))
            stream.network.headers.clear();
    }
    if (!options.subtitle_file.empty()) stream.preferences.subtitles = dash::Subtitles::off;
    if (fence) stream.network.may_connect = std::bind_front(&Fence::lets_through, std::move(fence));
    stream.buffer_ahead = options.buffer.value_or(stream.buffer_ahead);
    if (options.role != Role::play && dash::is_hosted(url)) {
        const bool is_ours = options.role == Role::host;
        stream.buffer_ahead = options.buffer.value_or(is_ours ? hosts_buffer : friends_buffer);
        stream.network.hosted = [this, is_ours](const dash::Request& request,
                                                const std::stop_token& own_stop) {
            return is_ours ? library_.get(request, own_stop)
                           : fetch_from_swarm(*room_->swarm(), request, own_stop);
        };
    }
    return std::make_shared<Viewer>(options, notify_, stop);
}

void Session::enter(const sync::PeerOptions& peer, const sync::RoomKey& key,
                    const SessionService& service, std::optional<sync::share::SwarmOptions> swarm,
                    const std::stop_token& stop) {
    room_ = std::make_unique<sync::Room>(
        peer, key,
        sync::RoomNetwork{service.address, service.tunnel(), options_.stun, options_.map_port,
                          std::move(swarm)},
        notify_, stop);
    // A host's own server is on this machine, wherever the invite points.
    if (options_.role != Role::host) stage_.trust(reach_from_here(room_->server_ip()));
    const auto entry = options_.role == Role::join ? Membership::Entry::by_invite
                       : options_.join_only        ? Membership::Entry::join_only
                                                   : Membership::Entry::join_or_open;
    membership_ = std::make_unique<Membership>(*room_, service, key.room_id, entry, notify_, stop);
}

void Session::trust_place_of(const std::string& url, const std::stop_token& stop) {
    const auto address = sync::parse_address(dash::host_of(url), 0);
    if (!dash::is_http(url) || !address) return;
    stage_.trust(reach_by_name(*address, stop).value_or(Reach::anyone));
}

sync::PeerOptions Session::peer_options(std::optional<sync::Credentials> credentials) const {
    sync::PeerOptions peer{.name = options_.name,
                           .film = std::nullopt,
                           .paused = options_.paused,
                           .waits = options_.waits,
                           .coarse = options_.coarse,
                           .credentials = credentials,
                           .restricts = options_.restricts,
                           .tells_chat = options_.tells_chat};
    if (const auto first = viewer()) {
        peer.film = first->film();
        peer.film_start = first->film_start();
        peer.start = first->start_position();
    }
    return peer;
}

void Session::require_upload() const {
    if (options_.upload_limit == 0)
        throw Error("with --upload-limit 0, nobody could get the film from you");
}

}  // namespace tutti::app
