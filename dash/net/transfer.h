#pragma once

#include <array>

#include <curl/curl.h>

#include "base/handle.h"
#include "dash/net/fetcher.h"

namespace tutti::dash {

/// The start of a file from a server that ignores Range. Each miss downloads twice as far as was
/// asked, so that reading the file piece by piece costs a few times its size and not its square.
struct FilePrefix {
    /// None unless all of the resource is here.
    std::optional<Response> answer(const Resource& resource) const;

    std::string url;
    Bytes bytes;
    std::optional<std::uint64_t> file_size;
};

/// One HTTP request on a curl multi handle, from its options to its response or its error.
class Transfer {
public:
    Transfer(CURLM* multi, const Request& request, const NetworkOptions& options);
    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;
    ~Transfer();

    Duration silent_for() const { return WallClock::now() - last_heard_; }

    Duration elapsed() const { return WallClock::now() - began_; }
    /// From the request to the first byte of its answer. None with HTTP/2 or later, where a
    /// download can be given up without harm to its connection.
    std::optional<Duration> exclusive_round_trip() const;

    void report_progress() const;
    /// Throws FetchError unless curl's result and the HTTP status both mean success. If the server
    /// ignored the range, what it sent goes into `prefix`.
    Response finish(CURLcode result, FilePrefix& prefix);

private:
    static std::size_t on_body(char* data, std::size_t, std::size_t size, void* self);
    static curl_socket_t on_socket(void* self, curlsocktype, curl_sockaddr* address);
    static int on_request(void* self, char* ip, char*, int, int);
    bool may_go_to(const std::string& ip);
    bool accept(ByteView piece);
    long status() const;
    bool range_is_ignored() const { return request_.resource.range && status() == 200; }
    std::optional<std::uint64_t> content_length() const;
    FetchError status_error() const;
    FetchError transport_error(CURLcode result) const;

    CURLM* multi_;
    const Request& request_;
    const NetworkOptions& options_;
    Handle<curl_slist, curl_slist_free_all> headers_;
    Handle<CURL, curl_easy_cleanup> easy_{curl_easy_init()};
    std::array<char, CURL_ERROR_SIZE> detail_{};
    WallTime began_ = WallClock::now();
    WallTime last_heard_ = began_;
    Bytes body_;
    std::uint64_t dropped_ = 0;  // from the start of a file that is too large to keep
    bool is_barred_ = false;
    bool too_large_ = false;
    bool has_enough_ = false;  // although the server sends more
};

}  // namespace tutti::dash
