#include "dash/net/fetcher.h"

#include <condition_variable>
#include <mutex>

#include <curl/curl.h>

#include "base/handle.h"
#include "dash/net/local_file.h"
#include "dash/net/transfer.h"

namespace tutti::dash {

/// The multi handle owns the connections, and lets another thread interrupt a wait.
class Fetcher::Http {
public:
    explicit Http(NetworkOptions options) : options_(std::move(options)) {
        static std::once_flag once;
        std::call_once(once, curl_global_init, CURL_GLOBAL_DEFAULT);
        multi_.reset(curl_multi_init());
    }

    Response get(const Request& request, std::stop_token stop) {
        const std::stop_callback wake(stop, [this] { curl_multi_wakeup(multi_.get()); });
        Transfer transfer(multi_.get(), request, options_);
        while (!stop.stop_requested()) {
            int count = 0;
            curl_multi_perform(multi_.get(), &count);
            if (const CURLMsg* done = curl_multi_info_read(multi_.get(), &count)) {
                return transfer.finish(done->data.result);
            }
            if (transfer.silent_for() > options_.silence_timeout) {
                return transfer.finish(CURLE_OPERATION_TIMEDOUT);
            }
            constexpr int poll_ms = 100;
            curl_multi_poll(multi_.get(), nullptr, 0, poll_ms, nullptr);
        }
        throw Cancelled();
    }

private:
    NetworkOptions options_;
    Handle<CURLM, curl_multi_cleanup> multi_;
};

Fetcher::Fetcher(const std::string& origin, NetworkOptions options)
    : reads_files_(is_file(origin)), http_(std::make_unique<Http>(std::move(options))) {}

Fetcher::~Fetcher() = default;

Response Fetcher::get(const Request& request, std::stop_token stop) {
    const std::string& url = request.resource.url;
    if (is_http(url)) return http_->get(request, stop);
    if (is_file(url) && reads_files_) return read_local_file(request);
    throw FetchError(
        FetchError::Cause::refused,
        is_file(url)
            ? fmt::format("a remote manifest may not name the local file {}", display_name(url))
            : fmt::format("cannot open {}: use an http or https URL, or a path",
                          display_name(url)));
}

Response Fetcher::get_retrying(const Request& request, std::stop_token stop) {
    constexpr int attempts = 3;
    constexpr Duration patience = 5s;  // an attempt that timed out has used it all
    const WallTime began = WallClock::now();
    for (int attempt = 1;; ++attempt) {
        try {
            return get(request, stop);
        } catch (const FetchError& error) {
            const bool final = error.cause() == FetchError::Cause::missing ||
                               error.cause() == FetchError::Cause::refused;
            const Duration delay = std::max<Duration>(attempt * 200ms, error.retry_after());
            if (final || attempt == attempts || WallClock::now() + delay - began > patience) throw;
            sleep_for(delay, stop);
        }
    }
}

void sleep_for(Duration span, std::stop_token stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, span, [] { return false; });
    if (stop.stop_requested()) throw Cancelled();
}

}  // namespace tutti::dash
