#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace tutti::sync {

/// As much of a request as the routes look at.
struct HttpRequest {
    std::string method;
    std::string target;
    std::string host;
    std::string range;
    std::string remote_ip;
    bool secure = false;
    std::string upgrade;  // in lower case; empty unless Connection asks for it
    std::string forwarded_for;
    std::string forwarded_proto;
    bool keep_alive = false;
};

inline constexpr unsigned switching_protocols = 101;

struct HttpReply {
    struct FilePart {
        std::filesystem::path path;
        std::uint64_t offset = 0;
        std::uint64_t length = 0;
    };

    unsigned status = 200;
    std::map<std::string, std::string> headers;
    std::string body;
    std::optional<FilePart> file;  // sent in place of the body
};

inline HttpReply plain_reply(unsigned status, const std::string& line) {
    return {status, {{"Content-Type", "text/plain; charset=utf-8"}}, line + "\n"};
}

}  // namespace tutti::sync
