#include "sync/net/tunnel.h"

#include <algorithm>
#include <array>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include <curl/curl.h>

#include "base/error.h"
#include "base/handle.h"
#include "base/rest.h"
#include "base/time.h"
#include "sync/server/framing.h"

namespace tutti::sync {
namespace {

constexpr Duration opening_time = 15s;
/// Peers bind every 10 s and the server answers each, so a tunnel this silent is dead.
constexpr Duration silence_time = 35s;
constexpr Duration first_pause = 250ms;
constexpr Duration longest_pause = 5s;
/// After an answer other than 101, which is unlikely to change soon.
constexpr Duration longest_pause_when_refused = 2min;
constexpr std::size_t longest_head = 8192;

/// Ends one attempt or connection.
struct Lost : std::exception {};
struct Refused : Lost {};

std::string upgrade_request(const std::string& url) {
    const Handle<CURLU, curl_url_cleanup> parsed(curl_url());
    curl_url_set(parsed.get(), CURLUPART_URL, url.c_str(), 0);
    const auto part = [&](CURLUPart which, const char* before) {
        char* text = nullptr;
        curl_url_get(parsed.get(), which, &text, 0);
        const std::unique_ptr<char, void (*)(void*)> owned(text, curl_free);
        return text ? before + std::string(text) : "";
    };
    return fmt::format(
        "GET {}{} HTTP/1.1\r\nHost: {}{}\r\nUser-Agent: Tutti/{}\r\nConnection: Upgrade\r\n"
        "Upgrade: {}\r\n\r\n",
        part(CURLUPART_PATH, ""), part(CURLUPART_QUERY, "?"), part(CURLUPART_HOST, ""),
        part(CURLUPART_PORT, ":"), TUTTI_VERSION, tunnel_protocol);
}

/// A byte stream to the server, through any proxy and TLS. Its methods throw Lost.
class Connection {
public:
    Connection(CURLM* multi, const Tunnel::Options& options) : multi_(multi) {
        CURL* easy = easy_.get();
        curl_easy_setopt(easy, CURLOPT_URL, options.url.c_str());
        curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https");
        curl_easy_setopt(easy, CURLOPT_CONNECT_ONLY, 1L);
        curl_easy_setopt(easy, CURLOPT_HTTPPROXYTUNNEL, 1L);
        // HTTP/2 has no Upgrade, so it must not be offered.
        curl_easy_setopt(easy, CURLOPT_HTTP_VERSION, static_cast<long>(CURL_HTTP_VERSION_1_1));
        curl_easy_setopt(easy, CURLOPT_TCP_NODELAY, 1L);
        curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
        // Otherwise giving up waits for a name lookup to end.
        curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);
        if (!options.ca_file.empty())
            curl_easy_setopt(easy, CURLOPT_CAINFO, options.ca_file.c_str());
        curl_multi_add_handle(multi_, easy);
    }
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() { curl_multi_remove_handle(multi_, easy_.get()); }

    /// Makes progress in connecting, and tells whether that is done.
    bool connect() {
        int count = 0;
        curl_multi_perform(multi_, &count);
        const CURLMsg* message = curl_multi_info_read(multi_, &count);
        if (!message) return false;
        if (message->data.result != CURLE_OK) throw Lost();
        curl_easy_getinfo(easy_.get(), CURLINFO_ACTIVESOCKET, &socket_);
        return true;
    }

    /// Removes what could be sent. TLS needs the rest to be offered again unchanged.
    void write(Bytes& bytes) {
        std::size_t sent = 0;
        if (!bytes.empty()) check(curl_easy_send(easy_.get(), bytes.data(), bytes.size(), &sent));
        bytes.erase(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(sent));
    }

    /// Appends some of what has arrived. False if nothing has.
    bool read(Bytes& bytes) {
        std::array<std::uint8_t, 4096> piece{};
        std::size_t size = 0;
        const CURLcode result = curl_easy_recv(easy_.get(), piece.data(), piece.size(), &size);
        check(result);
        if (result == CURLE_OK && size == 0) throw Lost();
        bytes.insert(bytes.end(), piece.begin(), piece.begin() + size);
        return size > 0;
    }

    /// Until there is something to do, or curl_multi_wakeup is called.
    void wait(bool to_write, WallTime deadline) {
        const Duration left = deadline - WallClock::now();
        if (left <= 0s) throw Lost();
        curl_waitfd socket{socket_, CURL_WAIT_POLLIN};
        if (to_write) socket.events |= CURL_WAIT_POLLOUT;
        curl_multi_poll(multi_, &socket, socket_ == CURL_SOCKET_BAD ? 0 : 1,
                        static_cast<int>(left / 1ms) + 1, nullptr);
    }

private:
    static void check(CURLcode result) {
        if (result != CURLE_OK && result != CURLE_AGAIN) throw Lost();
    }

    CURLM* multi_;
    Handle<CURL, curl_easy_cleanup> easy_{curl_easy_init()};
    curl_socket_t socket_ = CURL_SOCKET_BAD;
};

CURLM* new_multi() {
    static std::once_flag once;
    std::call_once(once, curl_global_init, CURL_GLOBAL_DEFAULT);
    return curl_multi_init();
}

}  // namespace

class Tunnel::Worker {
public:
    Worker(Options options, Listener listener)
        : options_(std::move(options)),
          listener_(std::move(listener)),
          thread_([this](std::stop_token stop) { keep_up(stop); }) {}

    void send(ByteView packet) {
        const std::scoped_lock lock(mutex_);
        if (queue_ && enqueue_frame(*queue_, packet)) curl_multi_wakeup(multi_.get());
    }

private:
    void keep_up(std::stop_token stop) {
        const std::stop_callback wake(stop, [this] { curl_multi_wakeup(multi_.get()); });
        for (Duration pause = first_pause; !stop.stop_requested(); pause *= 2) {
            const WallTime start = WallClock::now();
            try {
                Connection connection(multi_.get(), options_);
                carry(connection, open(connection, stop), stop);
            } catch (const Refused&) {
                pause = std::min(pause, longest_pause_when_refused);
            } catch (const Lost&) {
                const bool lasted = WallClock::now() - start > longest_pause;
                pause = lasted ? first_pause : std::min(pause, longest_pause);
            }
            {
                const std::scoped_lock lock(mutex_);
                queue_.reset();
            }
            rest(pause, stop);
        }
    }

    /// Returns the bytes that followed the server's consent.
    Bytes open(Connection& connection, const std::stop_token& stop) const {
        const WallTime deadline = WallClock::now() + opening_time;
        const auto wait = [&](bool to_write) {
            if (stop.stop_requested()) throw Lost();
            connection.wait(to_write, deadline);
        };
        while (!connection.connect()) wait(false);

        const std::string text = upgrade_request(options_.url);
        Bytes request(text.begin(), text.end());
        Bytes received;
        constexpr std::string_view blank_line = "\r\n\r\n";
        std::size_t end = 0;
        while ((end = as_text(received).find(blank_line)) == std::string_view::npos) {
            if (received.size() > longest_head) throw Refused();
            connection.write(request);
            if (!connection.read(received)) wait(!request.empty());
        }
        // A proxy says 5xx while the server behind it restarts.
        if (as_text(received).starts_with("HTTP/1.1 5")) throw Lost();
        if (!as_text(received).starts_with("HTTP/1.1 101")) throw Refused();
        return {received.begin() + static_cast<std::ptrdiff_t>(end + blank_line.size()),
                received.end()};
    }

    void carry(Connection& connection, Bytes received, const std::stop_token& stop) {
        {
            const std::scoped_lock lock(mutex_);
            queue_.emplace();
        }
        listener_.on_open();
        Bytes sending;
        WallTime heard = WallClock::now();
        while (!stop.stop_requested()) {
            take_frames(received, std::cref(listener_.on_packet));
            if (sending.empty()) {
                const std::scoped_lock lock(mutex_);
                sending.swap(*queue_);
            }
            const bool had_some = !sending.empty();
            connection.write(sending);
            if (connection.read(received)) {
                heard = WallClock::now();
            } else if (!had_some || !sending.empty()) {
                connection.wait(!sending.empty(), heard + silence_time);
            }
        }
    }

    const Options options_;
    const Listener listener_;
    const Handle<CURLM, curl_multi_cleanup> multi_{new_multi()};
    std::mutex mutex_;
    std::optional<Bytes> queue_;  // guarded by mutex_; none while the tunnel is not open
    std::jthread thread_;
};

Tunnel::Tunnel(Options options, Listener listener)
    : worker_(std::make_unique<Worker>(std::move(options), std::move(listener))) {}

Tunnel::~Tunnel() = default;

void Tunnel::send(ByteView packet) {
    worker_->send(packet);
}

}  // namespace tutti::sync
