#include "sync/net/udp_socket.h"

#include <algorithm>
#include <thread>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <ifaddrs.h>
#include <net/if.h>

#include "base/error.h"
#include "base/handle.h"

namespace tutti::sync {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using boost::system::error_code;

Address address_of(const udp::endpoint& endpoint) {
    const asio::ip::address ip = endpoint.address();
    const bool mapped = ip.is_v6() && ip.to_v6().is_v4_mapped();
    return {mapped ? make_address_v4(asio::ip::v4_mapped, ip.to_v6()).to_string() : ip.to_string(),
            endpoint.port()};
}

}  // namespace

std::vector<std::string> interface_ips() {
    ifaddrs* first = nullptr;
    if (getifaddrs(&first) != 0) return {};
    const Handle<ifaddrs, freeifaddrs> owner(first);
    std::vector<std::string> ips;
    for (const ifaddrs* each = first; each != nullptr; each = each->ifa_next) {
        const int family = each->ifa_addr != nullptr ? each->ifa_addr->sa_family : AF_UNSPEC;
        if ((family != AF_INET && family != AF_INET6) ||
            (each->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING)
            continue;
        udp::endpoint endpoint;
        std::memcpy(endpoint.data(), each->ifa_addr,
                    family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6));
        if (family == AF_INET || !endpoint.address().to_v6().is_link_local())
            ips.push_back(endpoint.address().to_string());
    }
    return ips;
}

struct UdpSocket::State {
    void receive() {
        socket.async_receive_from(
            asio::buffer(inbox), from, [this](error_code error, std::size_t size) {
                if (!error) listener.on_datagram(address_of(from), ByteView(inbox).first(size));
                receive();
            });
    }

    void keep_ticking(Duration tick) {
        timer.expires_after(tick);
        timer.async_wait([this, tick](error_code) {
            listener.on_tick();
            keep_ticking(tick);
        });
    }

    asio::io_context io;
    udp::socket socket{io};
    asio::steady_timer timer{io};
    udp::endpoint local;
    udp::endpoint from;
    std::array<std::uint8_t, 2048> inbox{};
    Listener listener;
    std::jthread thread;
};

UdpSocket::UdpSocket(const std::string& ip) : state_(std::make_unique<State>()) {
    udp::socket& socket = state_->socket;
    try {
        udp::endpoint place(asio::ip::make_address(ip.empty() ? "::" : ip), 0);
        error_code no_ipv6;
        socket.open(place.protocol(), no_ipv6);
        if (no_ipv6) {
            place = {udp::v4(), 0};
            socket.open(udp::v4());
        }
        if (place.address().is_v6()) socket.set_option(asio::ip::v6_only(false));
        // Room for the windows of a few friends at once. The system may grant less.
        socket.set_option(udp::socket::receive_buffer_size(2 << 20));
        socket.set_option(udp::socket::send_buffer_size(1 << 20));
        socket.bind(place);
        state_->local = socket.local_endpoint();
    } catch (const boost::system::system_error& error) {
        throw Error("cannot open a UDP socket: {}", error.code().message());
    }
}

UdpSocket::~UdpSocket() {
    stop();
}

void UdpSocket::start(Duration tick, Listener listener) {
    state_->listener = std::move(listener);
    state_->receive();
    state_->keep_ticking(tick);
    state_->thread = std::jthread([this] { state_->io.run(); });
}

void UdpSocket::post(std::function<void()> task) {
    asio::post(state_->io, std::move(task));
}

void UdpSocket::stop() {
    state_->io.stop();
    state_->thread = {};
}

// By the system call, since an Asio socket is for one thread at a time.
void UdpSocket::send(const Address& to, ByteView bytes) {
    error_code error;
    asio::ip::address ip = asio::ip::make_address(to.host, error);
    if (error || ip.is_multicast() || ip.is_unspecified()) return;
    if (ip.is_v4() && state_->local.address().is_v6())
        ip = make_address_v6(asio::ip::v4_mapped, ip.to_v4());
    const udp::endpoint place(ip, to.port);
    sendto(state_->socket.native_handle(), bytes.data(), bytes.size(), MSG_DONTWAIT, place.data(),
           static_cast<socklen_t>(place.size()));
}

std::vector<Address> UdpSocket::addresses(const Address& peer) const {
    constexpr std::size_t most = 6;
    const udp::endpoint& local = state_->local;
    if (!local.address().is_unspecified()) return {address_of(local)};

    std::vector<Address> all;
    error_code error;
    udp::socket probe(state_->io);
    probe.connect({asio::ip::make_address(peer.host, error), peer.port}, error);  // sends nothing
    if (!error) all.push_back({address_of(probe.local_endpoint(error)).host, local.port()});
    for (std::string& ip : interface_ips()) {
        if (all.size() < most && std::ranges::count(all, ip, &Address::host) == 0)
            all.push_back({std::move(ip), local.port()});
    }
    return all;
}

}  // namespace tutti::sync
