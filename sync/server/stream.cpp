#include "sync/server/stream.h"

#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>

#include "base/error.h"
#include "sync/server/sockets.h"

namespace tutti::sync {
namespace {

namespace asio = boost::asio;
namespace ssl = asio::ssl;
using asio::ip::tcp;
using boost::system::error_code;

class SocketStream : public Stream, public std::enable_shared_from_this<SocketStream> {
public:
    SocketStream(tcp::socket socket, std::optional<ssl::context>& tls, Metrics& metrics)
        : socket_(std::move(socket)), metrics_(metrics) {
        error_code ignored;
        socket_.set_option(tcp::no_delay(true), ignored);
        if (tls) tls_.emplace(socket_, *tls);
    }

    void read(WallTime deadline, std::function<void(ByteView)> then) override {
        watch(read_timer_, deadline);
        if (tls_ && !std::exchange(greeted_, true)) {
            tls_->async_handshake(ssl::stream_base::server,
                                  [self = shared_from_this(), deadline,
                                   then = std::move(then)](const error_code& error) mutable {
                                      if (!error) self->read(deadline, std::move(then));
                                  });
            return;
        }
        auto done = completion(read_timer_, [this, then = std::move(then)](std::size_t size) {
            then(ByteView(received_).first(size));
        });
        if (tls_) {
            tls_->async_read_some(asio::buffer(received_), std::move(done));
        } else {
            socket_.async_read_some(asio::buffer(received_), std::move(done));
        }
    }

    void write(Bytes bytes, WallTime deadline, std::function<void()> then) override {
        watch(write_timer_, deadline);
        sending_ = std::move(bytes);
        auto done = completion(write_timer_, [this, then = std::move(then)](std::size_t) {
            sending_ = Bytes();
            then();
        });
        if (tls_) {
            asio::async_write(*tls_, asio::buffer(sending_), std::move(done));
        } else {
            asio::async_write(socket_, asio::buffer(sending_), std::move(done));
        }
    }

    void finish() override {
        error_code ignored;
        socket_.shutdown(tcp::socket::shutdown_send, ignored);
    }

private:
    /// One type for every operation, so that Asio's templates are compiled once.
    using Completion = std::function<void(const error_code&, std::size_t)>;

    Completion completion(asio::steady_timer& timer, std::function<void(std::size_t)> then) {
        return [self = shared_from_this(), &timer, then = std::move(then)](const error_code& error,
                                                                           std::size_t size) {
            timer.cancel();
            if (error) {
                self->close();
            } else {
                then(size);
            }
        };
    }

    void watch(asio::steady_timer& timer, WallTime deadline) {
        timer.expires_at(deadline);
        timer.async_wait([weak = weak_from_this()](const error_code& cancelled) {
            const auto self = weak.lock();
            if (cancelled || !self) return;
            ++self->metrics_.connections_timed_out;
            self->close();
        });
    }

    void close() {
        error_code ignored;
        socket_.close(ignored);
    }

    tcp::socket socket_;
    std::optional<ssl::stream<tcp::socket&>> tls_;
    bool greeted_ = false;
    asio::steady_timer read_timer_{socket_.get_executor()};
    asio::steady_timer write_timer_{socket_.get_executor()};
    std::array<std::uint8_t, 2048> received_{};
    Bytes sending_;
    Metrics& metrics_;
};

std::optional<ssl::context> tls_context(const TlsFiles& files) {
    if (files.certificate.empty()) return std::nullopt;
    ssl::context context(ssl::context::tls_server);
    SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
    // OpenSSL would ask on the terminal, which a service does not have.
    context.set_password_callback([](std::size_t, ssl::context::password_purpose) { return ""; });
    error_code error;
    context.use_certificate_chain_file(files.certificate, error);
    if (error)
        throw Error("cannot use {} as the certificate: {}; give --cert a PEM file",
                    files.certificate, error.message());
    context.use_private_key_file(files.key, ssl::context::pem, error);
    if (error || SSL_CTX_check_private_key(context.native_handle()) != 1)
        throw Error(
            "cannot use {} as the key; give --key the certificate's own, as unencrypted PEM",
            files.key);
    return context;
}

}  // namespace

class Acceptor::Listener {
public:
    Listener(asio::io_context& io, Descriptor listening, const TlsFiles& tls, Metrics& metrics,
             Accept accept)
        : tls_(tls_context(tls)),
          // The family only sizes addresses, which remote_address reads without Asio.
          acceptor_(io, tcp::v6(), listening.release()),
          pause_(io),
          metrics_(metrics),
          accept_(std::move(accept)) {
        listen();
    }

private:
    void listen() {
        acceptor_.async_accept([this](const error_code& error, tcp::socket socket) {
            if (error) {
                // Most likely out of descriptors, which time may cure.
                pause_.expires_after(100ms);
                pause_.async_wait([this](const error_code&) { listen(); });
                return;
            }
            const Address remote = remote_address(socket.native_handle());
            if (!remote.host.empty())
                accept_(std::make_shared<SocketStream>(std::move(socket), tls_, metrics_), remote);
            listen();
        });
    }

    std::optional<ssl::context> tls_;
    tcp::acceptor acceptor_;
    asio::steady_timer pause_;
    Metrics& metrics_;
    Accept accept_;
};

Acceptor::Acceptor(EventLoop& loop, Descriptor listening, const TlsFiles& tls, Metrics& metrics,
                   Accept accept)
    : listener_(std::make_unique<Listener>(loop.context(), std::move(listening), tls, metrics,
                                           std::move(accept))) {}

Acceptor::~Acceptor() = default;

}  // namespace tutti::sync
