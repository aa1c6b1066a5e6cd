#pragma once

#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "dash/net/fetch.h"

namespace tutti::dash {

struct NetworkOptions {
    Duration connect_timeout = 8s;
    /// A transfer that delivers nothing for this long is dead, however large the file.
    Duration silence_timeout = 10s;
    /// Certificates to trust in place of the system's.
    std::string ca_file;
    /// Each is "Name: value".
    std::vector<std::string> headers;
    /// Whether http_proxy, https_proxy, all_proxy and no_proxy apply.
    bool use_proxy = true;
    /// If set, it is asked before each connection, with the URL's host and the IP address that it
    /// or its proxy has. Any thread may call it.
    std::function<bool(const std::string& host, const std::string& ip)> may_connect;
    /// If set, it answers for hosted URLs, and no others are fetched. Any thread may call it.
    std::function<Response(const Request&, std::stop_token)> hosted;
};

/// Whether the text is one HTTP header, and cannot smuggle in another.
bool is_header(std::string_view text);

/// Fetches one resource at a time, over kept-alive connections. Use one per thread.
class Fetcher {
public:
    explicit Fetcher(NetworkOptions options);
    ~Fetcher();

    /// One attempt. Throws FetchError, or Cancelled as soon as `stop` is triggered.
    Response get(const Request& request, std::stop_token stop);

    /// A few quick attempts, for when a user is waiting for the answer.
    Response get_retrying(const Request& request, std::stop_token stop);

private:
    class Http;

    NetworkOptions options_;
    std::unique_ptr<Http> http_;  // from the first such request on
};

/// Sleeps, or throws Cancelled as soon as `stop` is triggered.
void sleep_for(Duration span, std::stop_token stop);

}  // namespace tutti::dash
