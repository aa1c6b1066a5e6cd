#include "sync/server/server.h"

#include "sync/server/conversation.h"
#include "sync/server/redis_bus.h"
#include "sync/server/redis_store.h"
#include "sync/server/routes.h"
#include "sync/server/sockets.h"
#include "sync/server/sqlite_store.h"
#include "sync/server/stun_responder.h"
#include "sync/server/switchboard.h"

namespace tutti::sync {
namespace {

constexpr Duration sweep_period = 5s;
/// Read in one go, so that a flood of datagrams leaves turns for the connections.
constexpr int datagrams_per_turn = 64;
/// Binds that may wait for a slow store.
constexpr int most_lookups = 4096;
/// A store that is down fails every request, and the log needs to say so only now and then.
constexpr Rate complaint_rate{.per_s = 0.1, .burst = 30s};

std::chrono::sys_seconds utc_now() {
    return std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
}

std::unique_ptr<SessionStore> open_store(const ServerOptions& options) {
    if (const auto url = RedisUrl::parse(options.store))
        return std::make_unique<RedisStore>(*url, options.store_limits);
    return std::make_unique<SqliteStore>(options.store, options.store_limits);
}

std::optional<MediaFolder> media_folder(const std::string& path) {
    if (path.empty()) return std::nullopt;
    return MediaFolder(path);
}

std::vector<Address> addresses_of(const std::vector<PolledUdpSocket>& sockets) {
    std::vector<Address> addresses;
    addresses.reserve(sockets.size());
    for (const PolledUdpSocket& socket : sockets) addresses.push_back(socket.address());
    return addresses;
}

}  // namespace

/// Wires the deciding parts to sockets and the store. The store and the routes have a thread of
/// their own, so that neither a slow database nor a large room's list delays a relayed packet.
class Server::Parts {
public:
    Parts(const ServerOptions& options, Notify notify)
        : notify_(std::move(notify)),
          store_(open_store(options)),
          routes_(*store_, media_folder(options.media), metrics_, options.only_room),
          sockets_(open_sockets(options.listen, options.alternate)),
          stun_(addresses_of(sockets_.udp), options.relay_limits.answers_per_s, random_secret(),
                metrics_),
          switchboard_(options.relay_limits, random_secret(), metrics_),
          gate_(options.http_limits, options.behind_proxy, random_secret(), metrics_),
          tunnels_(options.http_limits.idle_time, metrics_,
                   std::bind_front(&Parts::handle_tunnelled, this)),
          http_{options.http_limits,
                !options.certificate.empty(),
                gate_,
                tunnels_,
                metrics_,
                std::bind_front(&Parts::handle_request, this)},
          acceptor_(network_, std::move(sockets_.tcp), {options.certificate, options.key}, metrics_,
                    [this](std::shared_ptr<Stream> stream, const Address& remote) {
                        converse(http_, std::move(stream), remote.host);
                    }) {
        for (std::size_t socket = 0; socket < sockets_.udp.size(); ++socket)
            network_.when_readable(sockets_.udp[socket].descriptor(),
                                   [this, socket] { receive_datagrams(socket); });
        network_.every(sweep_period, [this] { perform(switchboard_.sweep(WallClock::now())); });
        if (const auto url = RedisUrl::parse(options.store); url && options.relay_limits.enabled)
            bus_.emplace(*url, bus_listener(), notify_);
        storage_.start();
        network_.start();
    }

    ~Parts() {
        network_.stop();
        storage_.stop();
    }

    const Address& address() const { return sockets_.udp.front().address(); }
    bool secure() const { return http_.secure; }

private:
    void handle_request(HttpRequest request, HttpService::Respond respond) {
        storage_.post([this, request = std::move(request), respond = std::move(respond)]() mutable {
            HttpReply reply = plain_reply(503, "The server's store failed; its log says why.");
            guarded([&] { reply = routes_.answer(request, utc_now()); });
            network_.post(
                [reply = std::move(reply), respond = std::exchange(respond, {})]() mutable {
                    respond(std::move(reply));
                });
        });
    }

    /// On the store's thread. Whether the work succeeded.
    bool guarded(const std::function<void()>& work) {
        try {
            work();
            return true;
        } catch (const std::exception& error) {
            ++metrics_.store_failures;
            if (complaints_.admit(1, complaint_rate, WallClock::now()))
                notify_(fmt::format("a request failed: {}", error.what()));
            return false;
        }
    }

    void receive_datagrams(std::size_t socket) {
        for (int turn = 0; turn < datagrams_per_turn; ++turn) {
            auto datagram = sockets_.udp[socket].receive();
            if (!datagram) return;
            auto& [link, bytes] = *datagram;
            const WallTime now = WallClock::now();
            if (const auto packet = socket == 0 ? relay::decode(bytes) : std::nullopt) {
                perform(switchboard_.handle_packet(link, *packet, now));
            } else if (const auto answer = stun_.answer(bytes, link.remote, socket, now)) {
                const PolledUdpSocket& sender = sockets_.udp[answer->socket];
                if (answer->socket != socket) link.local_ip = sender.address().host;
                sender.send(link, answer->bytes);
            }
        }
    }

    void handle_tunnelled(const Link& link, ByteView bytes) {
        if (const auto packet = relay::decode(bytes)) {
            perform(switchboard_.handle_packet(link, *packet, WallClock::now()));
        } else {
            ++metrics_.datagrams_malformed;
        }
    }

    void perform(const Switchboard::Actions& actions) {
        for (const auto& action : actions)
            std::visit([this](const auto& each) { perform_one(each); }, action);
    }

    void perform_one(const Switchboard::Send& send) {
        if (send.link.tunnel != 0) {
            tunnels_.send(send.link.tunnel, send.bytes);
        } else {
            sockets_.udp.front().send(send.link, send.bytes);
        }
    }

    void perform_one(const Switchboard::LookUp& lookup) {
        if (lookups_ == most_lookups) {
            perform(switchboard_.handle_failed_lookup(lookup, WallClock::now()));
            return;
        }
        ++lookups_;
        storage_.post([this, lookup] {
            std::optional<Seat> seat;
            const bool answered = guarded([&] { seat = store_->find(lookup.token, utc_now()); });
            network_.post([this, lookup, seat, answered] {
                --lookups_;
                perform(answered ? switchboard_.handle_lookup(lookup, seat, WallClock::now())
                                 : switchboard_.handle_failed_lookup(lookup, WallClock::now()));
            });
        });
    }

    void perform_one(const Switchboard::Forward& forward) {
        if (bus_) bus_->forward(forward.to, forward.data);
    }

    void perform_one(const Switchboard::Claim& claim) {
        if (bus_) bus_->claim(claim.seat);
    }

    void perform_one(const Switchboard::Release& release) {
        if (bus_) bus_->release(release.seat);
    }

    RedisBus::Listener bus_listener() {
        return {[this](const Seat& to, const relay::Data& data) {
                    network_.post([this, to, data] {
                        perform(switchboard_.handle_forwarded(to, data, WallClock::now()));
                    });
                },
                [this](const Seat& seat) {
                    network_.post([this, seat] { perform(switchboard_.handle_claim(seat)); });
                }};
    }

    Notify notify_;
    Metrics metrics_;

    // Used on storage_.
    std::unique_ptr<SessionStore> store_;
    Routes routes_;
    Throttle complaints_;

    // Used on network_.
    ServerSockets sockets_;
    StunResponder stun_;
    Switchboard switchboard_;
    int lookups_ = 0;
    Gate gate_;
    TunnelEnds tunnels_;
    HttpService http_;

    // In this order: tasks of storage_ hold streams of network_, which refer to all the above.
    EventLoop network_;
    EventLoop storage_;
    Acceptor acceptor_;
    std::optional<RedisBus> bus_;
};

Server::Server(const ServerOptions& options, Notify notify)
    : parts_(std::make_unique<Parts>(options, std::move(notify))) {}

Server::~Server() = default;

Address Server::address() const {
    return parts_->address();
}

std::string Server::url() const {
    return fmt::format("{}://{}", parts_->secure() ? "https" : "http", to_string(address()));
}

}  // namespace tutti::sync
