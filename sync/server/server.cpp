#include "sync/server/server.h"

#include <fstream>
#include <thread>
#include <utility>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>

#include "sync/server/routes.h"

namespace tutti::sync {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::use_awaitable;
using asio::ip::tcp;

/// For a whole request, and for each piece of a reply. It also ends idle connections.
constexpr Duration client_timeout = 60s;

Routes make_routes(const ServerOptions& options) {
    std::optional<MediaFolder> media;
    if (!options.media.empty()) media.emplace(options.media);
    return {SessionStore(options.store), std::move(media)};
}

std::string ip_text(const asio::ip::address& ip) {
    const bool mapped = ip.is_v6() && ip.to_v6().is_v4_mapped();
    return mapped ? asio::ip::make_address_v4(asio::ip::v4_mapped, ip.to_v6()).to_string()
                  : ip.to_string();
}

asio::awaitable<void> send_file(beast::tcp_stream& stream, const HttpReply::FilePart& part) {
    std::ifstream file(part.path, std::ios::binary);
    file.seekg(static_cast<std::streamoff>(part.offset));
    std::vector<char> piece;
    for (std::uint64_t left = part.length; left > 0; left -= piece.size()) {
        piece.resize(std::min<std::uint64_t>(left, 1U << 16));
        if (!file.read(piece.data(), std::ssize(piece))) throw Error("the file shrank");
        stream.expires_after(client_timeout);
        co_await asio::async_write(stream, asio::buffer(piece), use_awaitable);
    }
}

asio::awaitable<void> send(beast::tcp_stream& stream,
                           const http::request<http::empty_body>& request, const HttpReply& reply) {
    http::response<http::string_body> response(static_cast<http::status>(reply.status),
                                               request.version());
    response.keep_alive(request.keep_alive());
    response.set(http::field::server, "Tutti/" TUTTI_VERSION);
    response.set("X-Content-Type-Options", "nosniff");
    for (const auto& [name, value] : reply.headers) response.set(name, value);
    response.content_length(reply.file ? reply.file->length : reply.body.size());

    const bool with_body = request.method() != http::verb::head;
    if (with_body) response.body() = reply.body;
    co_await http::async_write(stream, response, use_awaitable);
    if (with_body && reply.file) co_await send_file(stream, *reply.file);
}

}  // namespace

class Server::Listener {
public:
    Listener(const ServerOptions& options, Notify notify)
        : notify_(std::move(notify)), routes_(make_routes(options)) {
        const Address& address = options.listen;
        try {
            acceptor_ = tcp::acceptor(
                io_,
                *tcp::resolver(io_).resolve(address.host, std::to_string(address.port)).begin());
        } catch (const boost::system::system_error& error) {
            if (error.code() == asio::error::address_in_use) {
                throw Error(
                    "cannot listen on {}: the port is in use; stop the other program, or choose "
                    "another port with --listen",
                    to_string(address));
            }
            throw Error(
                "cannot listen on {}: {}; give --listen an address of this machine and a port "
                "above 1023",
                to_string(address), error.code().message());
        }
        address_ = {acceptor_.local_endpoint().address().to_string(),
                    acceptor_.local_endpoint().port()};
        asio::co_spawn(io_, accept(), asio::detached);
        thread_ = std::jthread([this] { io_.run(); });
    }

    ~Listener() { io_.stop(); }

    const Address& address() const { return address_; }

private:
    asio::awaitable<void> accept() {
        while (true) {
            boost::system::error_code error;
            tcp::socket socket =
                co_await acceptor_.async_accept(asio::redirect_error(use_awaitable, error));
            if (!error) {
                asio::co_spawn(io_, converse(beast::tcp_stream(std::move(socket))), asio::detached);
                continue;
            }
            // Most likely out of descriptors, which time may cure.
            asio::steady_timer pause(io_, 100ms);
            co_await pause.async_wait(use_awaitable);
        }
    }

    /// Any failure of the connection ends it, by an exception that nobody needs to see.
    asio::awaitable<void> converse(beast::tcp_stream stream) {
        stream.socket().set_option(tcp::no_delay(true));
        const std::string remote_ip = ip_text(stream.socket().remote_endpoint().address());
        beast::flat_buffer buffer;
        http::request<http::empty_body> request;
        do {
            request = {};
            stream.expires_after(client_timeout);
            co_await http::async_read(stream, buffer, request, use_awaitable);
            const HttpReply reply =
                answer({request.method_string(), request.target(), request[http::field::host],
                        request[http::field::range], remote_ip});
            co_await send(stream, request, reply);
        } while (request.keep_alive());
    }

    HttpReply answer(const HttpRequest& request) {
        try {
            return routes_.answer(request, std::chrono::floor<std::chrono::seconds>(
                                               std::chrono::system_clock::now()));
        } catch (const std::exception& error) {
            notify_(fmt::format("a request failed: {}", error.what()));
            return plain_reply(500, "The server failed; its log says why.");
        }
    }

    Notify notify_;
    Routes routes_;
    asio::io_context io_;
    tcp::acceptor acceptor_{io_};
    Address address_;
    std::jthread thread_;
};

Server::Server(const ServerOptions& options, Notify notify)
    : listener_(std::make_unique<Listener>(options, std::move(notify))) {}

Server::~Server() = default;

Address Server::address() const {
    return listener_->address();
}

}  // namespace tutti::sync
