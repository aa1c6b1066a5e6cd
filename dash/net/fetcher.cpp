#include "dash/net/fetcher.h"

#include <algorithm>

#include <curl/curl.h>

#include "base/handle.h"
#include "base/rest.h"
#include "base/text.h"
#include "dash/net/local_file.h"
#include "dash/net/transfer.h"
#include "dash/net/warmth.h"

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
        if (auto kept = prefix_.answer(request.resource)) return *kept;
        if (stop.stop_requested()) throw Cancelled();
        const std::stop_callback wake(stop, [this] { curl_multi_wakeup(multi_.get()); });
        Transfer transfer(multi_.get(), request, options_);
        while (!stop.stop_requested()) {
            if (const auto result = perform()) {
                if (const auto round_trip = transfer.exclusive_round_trip())
                    warmth_.record(*round_trip, transfer.elapsed());
                return transfer.finish(*result, prefix_);
            }
            transfer.report_progress();
            if (transfer.silent_for() > options_.silence_timeout) {
                return transfer.finish(CURLE_OPERATION_TIMEDOUT, prefix_);
            }
            await_traffic(100ms);
        }
        const WallTime deadline = WallClock::now() + warmth_.grace(transfer.elapsed());
        while (WallClock::now() < deadline && !perform()) await_traffic(10ms);
        throw Cancelled();
    }

private:
    /// The result, once the transfer is over.
    std::optional<CURLcode> perform() {
        int count = 0;
        curl_multi_perform(multi_.get(), &count);
        const CURLMsg* done = curl_multi_info_read(multi_.get(), &count);
        return done != nullptr ? std::optional(done->data.result) : std::nullopt;
    }

    void await_traffic(Duration most) {
        curl_multi_poll(multi_.get(), nullptr, 0, static_cast<int>(most / 1ms), nullptr);
    }

    NetworkOptions options_;
    Handle<CURLM, curl_multi_cleanup> multi_;
    Warmth warmth_;
    FilePrefix prefix_;
};

bool is_header(std::string_view text) {
    const std::string_view name = text.substr(0, text.find(':'));
    const bool is_token =
        !name.empty() && name.size() < text.size() && percent_encoded(name, "!#$%&'*+^`|") == name;
    return is_token &&
           std::ranges::none_of(text, [](char c) { return c == '\r' || c == '\n' || c == '\0'; });
}

Fetcher::Fetcher(NetworkOptions options) : options_(std::move(options)) {}

Fetcher::~Fetcher() = default;

Response Fetcher::get(const Request& request, std::stop_token stop) {
    const std::string& url = request.resource.url;
    if (options_.hosted && is_hosted(url)) return options_.hosted(request, stop);
    if (options_.hosted)
        throw FetchError(FetchError::Cause::refused,
                         fmt::format("a hosted film may not name {}", display_name(url)));
    if (is_http(url)) {
        if (!http_) http_ = std::make_unique<Http>(options_);
        return http_->get(request, stop);
    }
    if (is_file(url) && request.may_read_files) return read_local_file(request);
    throw FetchError(
        FetchError::Cause::refused,
        is_file(url)
            ? fmt::format("a remote manifest may not name the local file {}", display_name(url))
            : fmt::format("cannot open {}: only http, https and local paths are supported",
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
    if (!rest(span, std::move(stop))) throw Cancelled();
}

}  // namespace tutti::dash
