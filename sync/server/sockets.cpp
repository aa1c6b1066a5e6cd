#include "sync/server/sockets.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <system_error>

#include <netdb.h>
#include <netinet/in.h>

#include "base/error.h"
#include "base/handle.h"

namespace tutti::sync {
namespace {

constexpr std::array<std::uint8_t, 12> mapped_prefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};

union SocketAddress {
    sockaddr_in6 v6;
    sockaddr_in v4;
    sockaddr any;
};

struct alignas(cmsghdr) Control {
    std::array<char, CMSG_SPACE(sizeof(in6_pktinfo))> bytes{};
};

std::string unmapped_text(ByteView ip) {
    const bool mapped =
        ip.size() == sizeof(in6_addr) && std::ranges::equal(ip.first(12), mapped_prefix);
    return ip_text(mapped ? ip.last(4) : ip);
}

template <typename Ip>
std::string text_of(const Ip& ip) {
    return unmapped_text({reinterpret_cast<const std::uint8_t*>(&ip), sizeof ip});
}

template <typename Ip>
Ip binary_of(const std::string& text) {
    Bytes bytes = ip_bytes(text);
    if (bytes.size() < sizeof(Ip))
        bytes.insert(bytes.begin(), mapped_prefix.begin(), mapped_prefix.end());
    Ip ip{};
    std::memcpy(&ip, bytes.data(), std::min(sizeof ip, bytes.size()));
    return ip;
}

Address address_of(const SocketAddress& address) {
    if (address.any.sa_family == AF_INET)
        return {text_of(address.v4.sin_addr), ntohs(address.v4.sin_port)};
    return {text_of(address.v6.sin6_addr), ntohs(address.v6.sin6_port)};
}

SocketAddress socket_address(const Address& address, bool as_v6, std::uint32_t scope = 0) {
    SocketAddress result{};
    if (as_v6) {
        result.v6 = {AF_INET6, htons(address.port), 0, binary_of<in6_addr>(address.host), scope};
    } else {
        result.v4 = {AF_INET, htons(address.port), binary_of<in_addr>(address.host)};
    }
    return result;
}

bool is_v6(const Address& address) {
    return address.host.find(':') != std::string::npos;
}

void check(int result) {
    if (result < 0) throw std::system_error(errno, std::generic_category());
}

void set_option(const Descriptor& socket, int level, int name, int value) {
    check(setsockopt(socket.get(), level, name, &value, sizeof value));
}

Descriptor bound_socket(const Address& address, int type) {
    const bool v6 = is_v6(address);
    Descriptor result(socket(v6 ? AF_INET6 : AF_INET, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    check(result.get());
    if (v6) set_option(result, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    // For UDP this would let two servers share a port without noticing.
    if (type == SOCK_STREAM) set_option(result, SOL_SOCKET, SO_REUSEADDR, 1);
    const SocketAddress local = socket_address(address, v6);
    check(bind(result.get(), &local.any, sizeof local));
    return result;
}

Address local_address(const Descriptor& socket) {
    SocketAddress address{};
    socklen_t size = sizeof address;
    check(getsockname(socket.get(), &address.any, &size));
    return address_of(address);
}

template <typename Info>
Info control_of(const cmsghdr& header) {
    Info info{};
    std::memcpy(&info, CMSG_DATA(&header), sizeof info);
    return info;
}

template <typename Info>
void set_control(msghdr& message, int level, int type, const Info& info) {
    cmsghdr* header = CMSG_FIRSTHDR(&message);
    header->cmsg_len = CMSG_LEN(sizeof info);
    header->cmsg_level = level;
    header->cmsg_type = type;
    std::memcpy(CMSG_DATA(header), &info, sizeof info);
    message.msg_controllen = CMSG_SPACE(sizeof info);
}

Address resolved(const Address& address) {
    addrinfo* found = nullptr;
    if (const int error = getaddrinfo(address.host.c_str(), nullptr, nullptr, &found))
        throw Error("cannot listen on {}: {}; name an address of this machine", to_string(address),
                    gai_strerror(error));
    const Handle<addrinfo, freeaddrinfo> list(found);
    SocketAddress first{};
    std::memcpy(&first, list->ai_addr, std::min<std::size_t>(list->ai_addrlen, sizeof first));
    return {address_of(first).host, address.port};
}

/// Runs `open`, again if the system chose a port that is free for only some of its sockets.
template <typename Open>
void open_on(const Address& address, std::string_view option, Open open) {
    constexpr int attempts = 50;
    for (int attempt = 1;; ++attempt) {
        try {
            open();
            return;
        } catch (const std::system_error& error) {
            if (error.code() != std::errc::address_in_use)
                throw Error(
                    "cannot listen on {}: {}; give {} an address of this machine and a port "
                    "above 1023",
                    to_string(address), error.code().message(), option);
            if (address.port != 0 || attempt == attempts)
                throw Error(
                    "cannot listen on {}: the port is in use; stop the other program, or choose "
                    "another port with {}",
                    to_string(address), option);
        }
    }
}

void check_alternate(const Address& main, const Address& other) {
    const auto is_wildcard = [](const Address& address) {
        return address.host == "0.0.0.0" || address.host == "::";
    };
    if (is_wildcard(main) || is_wildcard(other) || is_v6(main) != is_v6(other) ||
        main.host == other.host || (main.port == other.port && main.port != 0))
        throw Error(
            "--listen and --alternate must each name one IP address, of the same family, and "
            "differ in both address and port");
}

}  // namespace

PolledUdpSocket::PolledUdpSocket(const Address& address)
    : descriptor_(bound_socket(address, SOCK_DGRAM)),
      address_(local_address(descriptor_)),
      is_v6_(is_v6(address)) {
    if (is_v6_) {
        set_option(descriptor_, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
    } else {
        set_option(descriptor_, IPPROTO_IP, IP_PKTINFO, 1);
    }
    // A whole room answers a command at once. The system grants as much of this as it allows.
    set_option(descriptor_, SOL_SOCKET, SO_RCVBUF, 4 << 20);
}

std::optional<PolledUdpSocket::Datagram> PolledUdpSocket::receive() const {
    std::array<std::uint8_t, 2048> buffer{};
    iovec part{buffer.data(), buffer.size()};
    SocketAddress source{};
    Control control;
    msghdr message{&source, sizeof source, &part, 1, &control, sizeof control};
    const ssize_t size = recvmsg(descriptor(), &message, 0);
    if (size < 0) return std::nullopt;

    Datagram datagram{{address_of(source), address_.host, is_v6_ ? source.v6.sin6_scope_id : 0}};
    if (const cmsghdr* header = CMSG_FIRSTHDR(&message)) {
        datagram.link.local_ip = is_v6_ ? text_of(control_of<in6_pktinfo>(*header).ipi6_addr)
                                        : text_of(control_of<in_pktinfo>(*header).ipi_addr);
    }
    if ((message.msg_flags & MSG_TRUNC) == 0)
        datagram.bytes.assign(buffer.begin(), buffer.begin() + size);
    return datagram;
}

void PolledUdpSocket::send(const Link& link, ByteView bytes) const {
    iovec part{const_cast<std::uint8_t*>(bytes.data()), bytes.size()};
    SocketAddress target = socket_address(link.remote, is_v6_, link.scope);
    Control control;
    msghdr message{&target, sizeof target, &part, 1, &control, sizeof control};
    // The system refuses a broadcast address as the source, so a broadcast gets no answer.
    if (is_v6_) {
        set_control(message, IPPROTO_IPV6, IPV6_PKTINFO,
                    in6_pktinfo{binary_of<in6_addr>(link.local_ip)});
    } else {
        set_control(message, IPPROTO_IP, IP_PKTINFO,
                    in_pktinfo{.ipi_spec_dst = binary_of<in_addr>(link.local_ip)});
    }
    sendmsg(descriptor(), &message, 0);
}

ServerSockets open_sockets(const Address& listen, const std::optional<Address>& alternate) {
    const Address main = resolved(listen);
    const Address other = alternate ? resolved(*alternate) : Address{};
    if (alternate) check_alternate(main, other);

    ServerSockets sockets;
    open_on(listen, "--listen", [&] {
        sockets.tcp = bound_socket(main, SOCK_STREAM);
        check(::listen(sockets.tcp.get(), SOMAXCONN));
        sockets.udp.emplace_back(local_address(sockets.tcp));
    });
    if (!alternate) return sockets;
    open_on(*alternate, "--alternate", [&] {
        PolledUdpSocket other_port({main.host, other.port});
        PolledUdpSocket other_ip({other.host, sockets.udp.front().address().port});
        PolledUdpSocket other_both({other.host, other_port.address().port});
        for (PolledUdpSocket* socket : {&other_port, &other_ip, &other_both})
            sockets.udp.push_back(std::move(*socket));
    });
    return sockets;
}

Address remote_address(int descriptor) {
    SocketAddress address{};
    socklen_t size = sizeof address;
    return getpeername(descriptor, &address.any, &size) == 0 ? address_of(address) : Address{};
}

std::string usual_ip(const std::string& text) {
    return text.find('\0') == std::string::npos ? unmapped_text(ip_bytes(text)) : "";
}

}  // namespace tutti::sync
