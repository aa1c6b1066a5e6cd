#include "tests/sync/server/clients.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <poll.h>

#include "base/error.h"
#include "base/text.h"
#include "sync/session_object.h"

namespace tutti::test {
namespace {

using namespace sync;

void await_input(int descriptor) {
    constexpr int hang_ms = 90'000;
    pollfd wanted{descriptor, POLLIN};
    if (poll(&wanted, 1, hang_ms) <= 0) throw Error("nothing arrived");
}

std::int64_t number_after(std::string_view text, std::string_view label) {
    const auto at = text.find(label);
    if (at == std::string_view::npos) return 0;
    text.remove_prefix(at + label.size());
    return parse_number<std::int64_t>(text.substr(0, text.find_first_of(" \n"))).value();
}

}  // namespace

TcpClient::TcpClient(const Address& server)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    const sockaddr_in address{AF_INET, htons(server.port), {inet_addr(server.host.c_str())}};
    if (connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
        throw Error("cannot connect to {}", to_string(server));
}

bool TcpClient::send(std::string_view bytes) const {
    return ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes);
}

bool TcpClient::fill() {
    await_input(socket_.get());
    std::array<char, 1U << 14> piece{};
    const ssize_t size = read(socket_.get(), piece.data(), piece.size());
    if (size > 0) received_.append(piece.data(), static_cast<std::size_t>(size));
    return size > 0;
}

std::string TcpClient::receive(std::size_t count) {
    while (received_.size() < count && fill()) continue;
    std::string taken = received_.substr(0, count);
    received_.erase(0, count);
    return taken;
}

std::pair<std::string, std::string> TcpClient::receive_message() {
    constexpr std::string_view blank_line = "\r\n\r\n";
    while (received_.find(blank_line) == std::string::npos) {
        if (!fill()) return {};
    }
    const std::string head = receive(received_.find(blank_line) + blank_line.size());
    return {head, receive(static_cast<std::size_t>(number_after(head, "Content-Length: ")))};
}

TcpClient::Reply TcpClient::reply() {
    const auto [head, body] = receive_message();
    return {static_cast<int>(number_after(head, "HTTP/1.1 ")), head, body};
}

TcpClient::Reply TcpClient::get(std::string_view target, std::string_view headers) {
    send(fmt::format("GET {} HTTP/1.1\r\nHost: host\r\n{}\r\n", target, headers));
    return reply();
}

void UdpClient::send(const Address& to, ByteView bytes) const {
    socket_.send({to, address().host}, bytes);
}

PolledUdpSocket::Datagram UdpClient::receive() const {
    await_input(socket_.descriptor());
    return socket_.receive().value();
}

relay::Packet UdpClient::ask(const Address& server, const relay::Packet& packet) const {
    send(server, relay::encode(packet));
    return relay::decode(receive().bytes).value();
}

relay::Packet UdpClient::bind(const Address& server, const relay::Token& token) const {
    const auto challenge = std::get<relay::Challenge>(ask(server, relay::Bind{token}));
    return ask(server, relay::Bind{token, challenge.cookie});
}

relay::Token token_of(int number) {
    Bytes bytes;
    append_big_endian(bytes, number);
    relay::Token token{};
    std::ranges::copy(bytes, token.begin());
    return token;
}

std::string join_target(std::string_view key, int number) {
    return fmt::format("/session?SessionKey={}&Port=1&Peer={:02x}", key,
                       fmt::join(token_of(number), ""));
}

PeerId join(const Address& server, std::string_view key, int number) {
    const auto reply = TcpClient(server).get(join_target(key, number));
    return reply.status == 200 ? parse_session_object(reply.body).value().self : 0;
}

std::int64_t metric(const Address& server, std::string_view name) {
    return number_after(TcpClient(server).get("/metrics").body, fmt::format("\ntutti_{} ", name));
}

Address address_in(std::string_view url) {
    return parse_address(url.substr(url.rfind('/') + 1)).value();
}

}  // namespace tutti::test
