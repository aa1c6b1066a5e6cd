#include "app/scripting/ipc_socket.h"

#include <filesystem>
#include <thread>
#include <utility>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/detached.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/read_until.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>

#include "base/error.h"
#include "base/text.h"

namespace tutti::app {

namespace asio = boost::asio;
namespace fs = std::filesystem;
using Unix = asio::local::stream_protocol;

class IpcSocket::Listener {
public:
    Listener(const std::string& path, Answer answer) : path_(path), answer_(std::move(answer)) {
        try {
            const Unix::endpoint endpoint(path);
            remove_if_stale(endpoint);
            acceptor_.open();
            acceptor_.bind(endpoint);
            fs::permissions(path_, fs::perms::owner_read | fs::perms::owner_write);
            acceptor_.listen();
        } catch (const boost::system::system_error& error) {
            const bool taken = error.code() == asio::error::address_in_use;
            throw Error("cannot listen on {}: {}; give --ipc another path", path,
                        taken ? "it is in use" : error.code().message());
        }
        asio::co_spawn(io_, accept(), asio::detached);
        thread_ = std::jthread([this] { io_.run(); });
    }

    ~Listener() {
        io_.stop();
        std::error_code ignored;
        fs::remove(path_, ignored);
    }

private:
    void remove_if_stale(const Unix::endpoint& endpoint) {
        std::error_code ignored;
        if (!fs::is_socket(path_, ignored)) return;
        boost::system::error_code error;
        Unix::socket(io_).connect(endpoint, error);
        if (error == asio::error::connection_refused) fs::remove(path_, ignored);
    }

    asio::awaitable<void> accept() {
        while (true)
            asio::co_spawn(io_, converse(co_await acceptor_.async_accept(asio::use_awaitable)),
                           asio::detached);
    }

    /// What is left when the input ends, or when a line is too long, is answered as a last line.
    asio::awaitable<void> converse(Unix::socket socket) {
        constexpr std::size_t longest_line = std::size_t{64} << 10;
        std::string input;
        for (boost::system::error_code end; !end;) {
            std::size_t length = co_await asio::async_read_until(
                socket, asio::dynamic_buffer(input, longest_line), '\n',
                asio::redirect_error(asio::use_awaitable, end));
            if (end) length = input.size();
            const std::string line(trimmed(std::string_view(input).substr(0, length)));
            input.erase(0, length);
            if (line.empty()) continue;
            const std::string reply = answer_(line) + "\n";
            co_await asio::async_write(socket, asio::buffer(reply), asio::use_awaitable);
        }
    }

    fs::path path_;
    Answer answer_;
    asio::io_context io_;
    Unix::acceptor acceptor_{io_};
    std::jthread thread_;
};

IpcSocket::IpcSocket(const std::string& path, Answer answer)
    : listener_(std::make_unique<Listener>(path, std::move(answer))) {}

IpcSocket::~IpcSocket() = default;

}  // namespace tutti::app
