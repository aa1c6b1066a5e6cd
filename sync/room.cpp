#include "sync/room.h"

#include <algorithm>
#include <mutex>
#include <thread>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/steady_timer.hpp>

namespace tutti::sync {

namespace asio = boost::asio;
using asio::ip::udp;
using boost::system::error_code;

class Room::Driver {
public:
    Driver(PeerOptions options, RoomKey key, Notify notify)
        : notify_(std::move(notify)),
          peer_(std::move(options), std::move(key), random_number(), WallClock::now()) {}

    ~Driver() {
        io_.stop();
        if (thread_.joinable()) thread_.join();
        send(peer_.farewells(WallClock::now()));
    }

    void listen(const Address& server) {
        try {
            socket_ = udp::socket(io_, udp::endpoint(local_address_towards(server), 0));
            socket_.non_blocking(true);
        } catch (const boost::system::system_error& error) {
            throw Error("cannot reach the session server {}: {}; check its address",
                        to_string(server), error.code().message());
        }
        address_ = address_of(socket_.local_endpoint());
        receive();
        tick();
        thread_ = std::jthread([this] { io_.run(); });
    }

    const Address& address() const { return address_; }

    /// Runs `action` on the peer, then sends and says whatever follows from it.
    void with_peer(auto action) {
        std::unique_lock lock(mutex_);
        action(peer_);
        send(peer_.poll_datagrams(WallClock::now()));
        const auto notices = peer_.poll_notices();
        lock.unlock();
        for (const std::string& notice : notices) notify_(notice);
    }

    View view() const {
        const std::scoped_lock lock(mutex_);
        return {peer_.state(), peer_.neighbours()};
    }

private:
    static Address address_of(const udp::endpoint& endpoint) {
        return {endpoint.address().to_string(), endpoint.port()};
    }

    asio::ip::address local_address_towards(const Address& server) {
        const auto found = udp::resolver(io_).resolve(server.host, std::to_string(server.port));
        // Peers must share a family, and IPv4 is the one that all have.
        auto route = std::find_if(found.begin(), found.end(), [](const auto& entry) {
            return entry.endpoint().address().is_v4();
        });
        if (route == found.end()) route = found.begin();
        udp::socket probe(io_);
        probe.connect(route->endpoint());  // sends nothing
        return probe.local_endpoint().address();
    }

    void receive() {
        socket_.async_wait(udp::socket::wait_read, [this](error_code) {
            with_peer([this](Peer& peer) {
                udp::endpoint from;
                error_code error;
                const std::size_t size = socket_.receive_from(asio::buffer(inbox_), from, 0, error);
                if (!error)
                    peer.handle_datagram(WallClock::now(), address_of(from),
                                         ByteView(inbox_).first(size));
                receive();
            });
        });
    }

    void tick() {
        timer_.expires_after(20ms);
        timer_.async_wait([this](error_code) {
            with_peer([](Peer&) {});
            tick();
        });
    }

    /// Errors are ignored: to the protocol, a datagram that cannot be sent is one more that was
    /// lost.
    void send(const std::vector<Datagram>& datagrams) {
        for (const auto& [to, bytes] : datagrams) {
            error_code error;
            const auto ip = asio::ip::make_address(to.host, error);
            if (!error) socket_.send_to(asio::buffer(bytes), {ip, to.port}, 0, error);
        }
    }

    Notify notify_;
    asio::io_context io_;
    asio::steady_timer timer_{io_};
    Address address_;

    mutable std::mutex mutex_;  // guards the next three
    Peer peer_;
    udp::socket socket_{io_};
    std::array<std::uint8_t, 2048> inbox_{};

    std::jthread thread_;
};

Room::Room(PeerOptions options, Notify notify)
    : driver_(std::make_unique<Driver>(std::move(options), RoomKey{}, std::move(notify))) {
    introduce(1, {});
}

Room::Room(PeerOptions options, RoomKey key, const Address& server, Notify notify)
    : driver_(std::make_unique<Driver>(std::move(options), std::move(key), std::move(notify))) {
    driver_->listen(server);
}

Room::~Room() = default;

Address Room::address() const {
    return driver_->address();
}

void Room::introduce(PeerId self, const std::vector<Contact>& contacts) {
    driver_->with_peer([&](Peer& peer) { peer.handle_contacts(WallClock::now(), self, contacts); });
}

void Room::steer(const Command& command) {
    driver_->with_peer([&](Peer& peer) { peer.handle_command(WallClock::now(), command); });
}

void Room::report(const Playback& playback) {
    driver_->with_peer([&](Peer& peer) { peer.handle_playback(playback); });
}

void Room::report_live_window(MediaTime first, MediaTime last) {
    driver_->with_peer([&](Peer& peer) { peer.handle_live_window(WallClock::now(), first, last); });
}

Room::View Room::view() const {
    return driver_->view();
}

}  // namespace tutti::sync
