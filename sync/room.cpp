#include "sync/room.h"

#include <algorithm>
#include <mutex>

#include "sync/nat/connections.h"
#include "sync/net/port_mapping.h"
#include "sync/net/resolver.h"
#include "sync/net/udp_socket.h"

namespace tutti::sync {
namespace {

constexpr Duration tick = 20ms;
/// How often the machine's addresses are looked at, and connections described.
constexpr Duration review_period = 500ms;

bool is_same_version(const std::optional<RoomState>& a, const std::optional<RoomState>& b) {
    return a && b ? a->is_version_of(*b) : !a && !b;
}

relay::Token random_token() {
    relay::Token token{};
    fill_randomly(token);
    return token;
}

/// How long this machine has been suspended since it started, give or take a preemption.
Duration time_asleep() {
    timespec since_boot{};
    clock_gettime(CLOCK_BOOTTIME, &since_boot);
    return since_boot.tv_sec * 1s + since_boot.tv_nsec * 1ns - WallClock::now().time_since_epoch();
}

/// Chunks pass between neighbours only, so here everyone is one.
PeerOptions for_sharing(PeerOptions options) {
    options.shares = true;
    options.tuning.overlay.most_neighbours = 32;
    return options;
}

}  // namespace

class Room::Driver {
public:
    Driver(PeerOptions options, RoomKey key, Notify notify)
        : notify_(std::move(notify)),
          peer_(std::move(options), std::move(key), random_number(), WallClock::now()) {}

    ~Driver() {
        if (!socket_) return;
        socket_->stop();
        send(peer_.farewells(WallClock::now()));
    }

    void connect(const RoomNetwork& network, const std::stop_token& stop) {
        server_ = resolve(network.server, stop);
        tunnel_options_ = network.tunnel;
        const auto stun = network.stun ? std::optional(resolve(*network.stun, stop)) : std::nullopt;
        const bool is_local = is_loopback(server_.host) && (!stun || is_loopback(stun->host));
        socket_.emplace(!is_local ? "" : ip_bytes(server_.host).size() == 4 ? "127.0.0.1" : "::1");
        const std::vector<Address> local = socket_->addresses(server_);
        if (local.empty())
            throw Error("cannot reach the session server {}: this machine has no network",
                        to_string(network.server));
        if (network.map_port) mapping_.emplace(local.front(), notify_);
        gateway_.emplace(server_, stun, random_token(), random_number());
        gateway_->set_addresses(local, {});
        peer_.handle_own_addresses(local);
        if (network.swarm) {
            swarm_.emplace(*network.swarm, peer_.overlay().incarnation(),
                           [this] { socket_->post([this] { drain_swarm(); }); });
        }
        socket_->start(tick, {[this](const Address& from, ByteView bytes) { receive(from, bytes); },
                              [this] { on_tick(); }});
    }

    /// Runs `action` under the lock, then sends and says whatever follows from it.
    void act(auto action) {
        std::unique_lock lock(mutex_);
        if (const Duration asleep = time_asleep(); asleep > asleep_ + 1s)
            peer_.handle_sleep(asleep - std::exchange(asleep_, asleep));
        action(WallClock::now(), peer_, gateway_);
        send(peer_.poll_datagrams(WallClock::now()));
        const auto notices = peer_.poll_notices();
        const bool is_news = !is_same_version(followed_, peer_.followed());
        if (is_news) followed_ = peer_.followed();
        lock.unlock();
        if (is_news) changed_.notify_all();
        for (const std::string& notice : notices) notify_(notice);
    }

    void await_change(const std::optional<RoomState>& seen, Duration most,
                      const std::stop_token& stop) const {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, stop, most,
                          [&] { return !is_same_version(seen, peer_.followed()); });
    }

    auto inspect(auto question) const {
        const std::scoped_lock lock(mutex_);
        return question(peer_, gateway_);
    }

    share::Swarm* swarm() { return swarm_ ? &*swarm_ : nullptr; }
    const Address& server() const { return server_; }

private:
    void receive(const std::optional<Address>& from, ByteView bytes) {
        std::unique_lock lock(mutex_);
        const WallTime now = WallClock::now();
        const auto datagram = gateway_->handle(now, from, bytes);
        if (datagram && swarm_ && is_bulk(datagram->bytes)) {
            const auto envelope = peer_.overlay().unseal_bulk(datagram->bytes);
            lock.unlock();
            if (envelope) swarm_->handle_packet(envelope->sender, envelope->payload);
            return drain_swarm();
        }
        lock.unlock();
        act([&](WallTime, Peer& peer, auto&) {
            if (datagram) peer.handle_datagram(now, datagram->route, datagram->bytes);
        });
    }

    void tick_swarm() {
        std::unique_lock lock(mutex_);
        std::vector<share::Member> present;
        for (const Neighbour* neighbour : peer_.overlay().neighbours()) {
            if (neighbour->condition.shares) present.push_back(neighbour->incarnation);
        }
        const std::vector<share::Member> departed = peer_.overlay().departed();
        lock.unlock();
        swarm_->handle_tick(present, departed);
        drain_swarm();
    }

    void drain_swarm() {
        share::Swarm::Output output = swarm_->poll();
        if (output.tells_time)
            act([](WallTime now, Peer& peer, auto&) { peer.overlay().sound_all(now); });
        for (const std::string& notice : output.notices) notify_(notice);
        if (output.packets.empty()) return;
        const std::scoped_lock lock(mutex_);
        std::vector<Datagram> datagrams;
        for (auto& [member, bytes] : output.packets) {
            if (auto sealed = peer_.overlay().seal_bulk(WallClock::now(), member, std::move(bytes)))
                datagrams.push_back(std::move(*sealed));
        }
        send(std::move(datagrams));
    }

    void on_tick() {
        const bool reviews = WallClock::now() >= next_review_;
        if (reviews) next_review_ = WallClock::now() + review_period;
        auto local = reviews ? socket_->addresses(server_) : std::vector<Address>{};
        std::vector<std::string> notices;
        std::unique_ptr<Tunnel> closed;  // it ends outside the lock
        act([&](WallTime now, Peer& peer, auto& gateway) {
            if (gateway->wants_tunnel() && !tunnel_) open_tunnel();
            if (!gateway->wants_tunnel()) closed = std::move(tunnel_);
            if (local.empty()) return;
            gateway->set_addresses(std::move(local), mapping_ ? mapping_->outside() : std::nullopt);
            peer.handle_own_addresses(gateway->listing().addresses);
            notices = connections_.poll(now, peer.overlay(), *gateway);
        });
        for (const std::string& notice : notices) notify_(notice);
        if (swarm_) tick_swarm();
    }

    void open_tunnel() {
        const auto on_open = [this] {
            socket_->post(
                [this] { act([](WallTime, Peer&, auto& gateway) { gateway->rebind(); }); });
        };
        const auto on_packet = [this](ByteView packet) {
            socket_->post(
                [this, bytes = Bytes(packet.begin(), packet.end())] { receive({}, bytes); });
        };
        tunnel_ = std::make_unique<Tunnel>(tunnel_options_, Tunnel::Listener{on_open, on_packet});
    }

    void send(std::vector<Datagram> datagrams) {
        if (!gateway_) return;
        for (const auto& [to, bytes] : gateway_->poll(WallClock::now(), std::move(datagrams))) {
            if (to) socket_->send(*to, bytes);
            if (!to && tunnel_) tunnel_->send(bytes);
        }
    }

    Notify notify_;
    Address server_;
    Tunnel::Options tunnel_options_;
    std::optional<UdpSocket> socket_;
    std::optional<PortMapping> mapping_;
    std::optional<share::Swarm> swarm_;  // never called under mutex_
    WallTime next_review_;               // the socket's thread alone touches it

    mutable std::mutex mutex_;  // guards all below
    mutable std::condition_variable_any changed_;
    std::optional<RoomState> followed_;  // when that was last notified
    Duration asleep_ = time_asleep();
    Peer peer_;
    std::optional<Gateway> gateway_;
    ConnectionNotices connections_;
    std::unique_ptr<Tunnel> tunnel_;
};

Room::Room(PeerOptions options, Notify notify)
    : driver_(std::make_unique<Driver>(std::move(options), RoomKey{}, std::move(notify))) {
    introduce(1, {});
}

Room::Room(PeerOptions options, RoomKey key, const RoomNetwork& network, Notify notify,
           const std::stop_token& stop)
    : driver_(std::make_unique<Driver>(
          network.swarm ? for_sharing(std::move(options)) : std::move(options), std::move(key),
          std::move(notify))) {
    driver_->connect(network, stop);
}

Room::~Room() = default;

Listing Room::listing() const {
    return driver_->inspect([](const Peer&, const auto& gateway) { return gateway->listing(); });
}

const std::string& Room::server_ip() const {
    return driver_->server().host;
}

share::Swarm* Room::swarm() {
    return driver_->swarm();
}

void Room::introduce(PeerId self, std::vector<Contact> contacts) {
    driver_->act([&](WallTime now, Peer& peer, auto& gateway) {
        peer.handle_contacts(now, self,
                             std::make_shared<const std::vector<Contact>>(std::move(contacts)));
        if (gateway) gateway->rebind();
    });
}

void Room::steer(const Command& command) {
    driver_->act([&](WallTime now, Peer& peer, auto&) { peer.handle_command(now, command); });
}

void Room::undo_seek() {
    driver_->act([&](WallTime now, Peer& peer, auto&) { peer.handle_undo(now); });
}

void Room::say(const std::string& text) {
    driver_->act([&](WallTime now, Peer& peer, auto&) { peer.handle_chat(now, text); });
}

void Room::enqueue(const std::string& url, const std::string& title) {
    driver_->act([&](WallTime now, Peer& peer, auto&) { peer.handle_enqueue(now, url, title); });
}

void Room::dequeue(ItemId item) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_dequeue(item); });
}

void Room::play(std::optional<ItemId> item) {
    driver_->act([&](WallTime now, Peer& peer, auto&) { peer.handle_play(now, item); });
}

void Room::set_ready(bool ready) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_ready(ready); });
}

void Room::restrict(bool on) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_restriction(on); });
}

void Room::appoint(PeerId who, bool on) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_appointment(who, on); });
}

void Room::step_out(bool out) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_stepping_out(out); });
}

void Room::report(const Playback& playback) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_playback(playback); });
}

void Room::report_film(ItemId item, const Film& film, MediaTime start) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_film(item, film, start); });
}

void Room::report_failure(ItemId item) {
    driver_->act([&](WallTime, Peer& peer, auto&) { peer.handle_failure(item); });
}

void Room::report_live_window(MediaTime first, MediaTime last) {
    driver_->act(
        [&](WallTime now, Peer& peer, auto&) { peer.handle_live_window(now, first, last); });
}

Room::View Room::view() const {
    return driver_->inspect([](const Peer& peer, const auto&) {
        return View{peer.followed(), peer.others(), peer.awaited(WallClock::now()), peer.is_out()};
    });
}

void Room::await_change(const View& seen, Duration most, const std::stop_token& stop) const {
    driver_->await_change(seen.state, most, stop);
}

Room::Programme Room::programme() const {
    return driver_->inspect([](const Peer& peer, const auto&) {
        Programme programme;
        if (!peer.state()) return programme;
        programme.current = peer.followed()->film.item();
        if (const QueueItem* item = peer.board().queue().find(programme.current))
            programme.item = *item;
        programme.rooms = peer.state()->film.item();
        if (const QueueItem* item = peer.board().queue().find(programme.rooms))
            programme.rooms_url = item->url;
        for (const QueueItem* item : peer.board().queue().waiting(programme.rooms))
            programme.waiting.push_back(item->url);
        programme.has_more = peer.has_more();
        programme.others_can_play = peer.attendance(WallClock::now()).anyone_can_play();
        return programme;
    });
}

Outlook Room::outlook() const {
    return driver_->inspect(
        [](const Peer& peer, const auto&) { return outlook_of(peer, WallClock::now()); });
}

Room::Details Room::details() const {
    return driver_->inspect([](const Peer& peer, const auto& gateway) {
        return Details{gateway ? gateway->nat() : Nat::unknown, peer.overlay().rejected()};
    });
}

}  // namespace tutti::sync
