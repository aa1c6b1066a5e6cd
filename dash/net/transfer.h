#pragma once

#include <array>

#include <curl/curl.h>

#include "base/handle.h"
#include "dash/net/fetcher.h"

namespace tutti::dash {

/// One HTTP request on a curl multi handle, from its options to its response or its error.
class Transfer {
public:
    Transfer(CURLM* multi, const Request& request, const NetworkOptions& options);
    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;
    ~Transfer();

    Duration silent_for() const { return WallClock::now() - last_heard_; }

    /// Throws FetchError unless curl's result and the HTTP status both mean success.
    Response finish(CURLcode result);

private:
    static std::size_t on_body(char* data, std::size_t, std::size_t size, void* self);
    bool accept(ByteView piece);
    long status() const;
    FetchError status_error() const;
    FetchError transport_error(CURLcode result) const;

    CURLM* multi_;
    const Request& request_;
    Handle<CURL, curl_easy_cleanup> easy_{curl_easy_init()};
    std::array<char, CURL_ERROR_SIZE> detail_{};
    WallTime began_ = WallClock::now();
    WallTime last_heard_ = began_;
    Bytes body_;
    std::uint64_t received_ = 0;
    bool too_large_ = false;
    bool has_all_ = false;  // the wanted range is in, although the server sends more
};

}  // namespace tutti::dash
