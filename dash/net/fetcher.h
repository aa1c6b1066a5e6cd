#pragma once

#include <memory>
#include <stop_token>
#include <string>

#include "dash/net/fetch.h"

namespace tutti::dash {

struct NetworkOptions {
    Duration connect_timeout = 8s;
    /// A transfer that delivers nothing for this long is dead, however large the file.
    Duration silence_timeout = 10s;
    /// Certificates to trust in place of the system's.
    std::string ca_file;
};

/// Fetches one resource at a time, over kept-alive connections. Use one per thread.
class Fetcher {
public:
    /// `origin` is the URL that the user named. Only if that is a local file are local files read.
    Fetcher(const std::string& origin, NetworkOptions options);
    ~Fetcher();

    /// One attempt. Throws FetchError, or Cancelled as soon as `stop` is triggered.
    Response get(const Request& request, std::stop_token stop);

    /// A few quick attempts, for when a user is waiting for the answer.
    Response get_retrying(const Request& request, std::stop_token stop);

private:
    class Http;

    bool reads_files_;
    std::unique_ptr<Http> http_;
};

/// Sleeps, or throws Cancelled as soon as `stop` is triggered.
void sleep_for(Duration span, std::stop_token stop);

}  // namespace tutti::dash
