#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace tutti::test {

/// A loopback HTTP server that serves a folder, and misbehaves as a test tells it to.
class Origin {
public:
    struct Request {
        std::string path;  // with the query
        std::string head;  // the whole request
    };
    struct Reply {
        std::string bytes;  // the whole response; if empty, the connection stays silent
        bool close = false;
        /// Gives what to send next, until that is empty. It may wait for the test.
        std::function<std::string()> more;
    };
    /// Answers in the folder's place, or returns none to leave the request to it.
    using Script = std::function<std::optional<Reply>(const Request&)>;

    explicit Origin(std::filesystem::path folder = {}, Script script = {});
    ~Origin();

    std::string url(std::string_view path = {}) const;
    std::vector<Request> requests() const;
    /// How many requests had this in their path.
    int count(std::string_view part) const;
    int connections() const { return connections_; }

    /// Each of `headers` ends in CRLF.
    static Reply reply(int status, std::string_view body = {}, std::string_view headers = {});

private:
    void converse(int socket, std::stop_token stop);
    Reply answer(const Request& request);

    std::filesystem::path folder_;
    Script script_;
    int listener_;
    int port_ = 0;
    std::atomic<int> connections_ = 0;
    mutable std::mutex mutex_;
    std::vector<Request> requests_;  // guarded by mutex_
    std::jthread thread_;
};

/// A loopback port that refuses connections for as long as this object holds it.
class ClosedPort {
public:
    ClosedPort();
    ~ClosedPort();

    std::string url(std::string_view path = {}) const;

private:
    int socket_;
    int port_;
};

}  // namespace tutti::test
