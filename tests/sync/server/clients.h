#pragma once

#include "sync/server/sockets.h"
#include "sync/wire/relay.h"

// Bare clients for a server on loopback. A wait that seems to have no end throws Error.

namespace tutti::test {

class TcpClient {
public:
    struct Reply {
        int status = 0;  // 0: the server hung up
        std::string head;
        std::string body;
    };

    explicit TcpClient(const sync::Address& server);
    explicit TcpClient(Descriptor connected) : socket_(std::move(connected)) {}

    /// False if the server has hung up.
    bool send(std::string_view bytes) const;
    /// Fewer bytes if the server hangs up.
    std::string receive(std::size_t count);
    /// The head and the body of a reply or a request. Both are empty if the other side hangs up.
    std::pair<std::string, std::string> receive_message();
    Reply reply();
    /// Each of `headers` ends in CRLF.
    Reply get(std::string_view target, std::string_view headers = {});

private:
    bool fill();

    Descriptor socket_;
    std::string received_;
};

class UdpClient {
public:
    explicit UdpClient(const std::string& ip = "127.0.0.1") : socket_({ip, 0}) {}

    const sync::Address& address() const { return socket_.address(); }
    void send(const sync::Address& to, ByteView bytes) const;
    sync::PolledUdpSocket::Datagram receive() const;
    std::optional<sync::PolledUdpSocket::Datagram> poll() const { return socket_.receive(); }

    sync::relay::Packet ask(const sync::Address& server, const sync::relay::Packet& packet) const;
    /// Answers the challenge, and returns what follows.
    sync::relay::Packet bind(const sync::Address& server, const sync::relay::Token& token) const;

private:
    sync::PolledUdpSocket socket_;
};

sync::relay::Token token_of(int number);
/// The request by which the peer with token_of(number) joins.
std::string join_target(std::string_view key, int number);
/// The id that it gets, or 0.
sync::PeerId join(const sync::Address& server, std::string_view key, int number);
std::int64_t metric(const sync::Address& server, std::string_view name);
/// Of a URL such as the server prints.
sync::Address address_in(std::string_view url);

}  // namespace tutti::test
