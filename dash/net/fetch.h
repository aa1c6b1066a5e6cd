#pragma once

#include <functional>
#include <map>
#include <string>

#include "base/bytes.h"
#include "base/error.h"
#include "base/time.h"
#include "dash/net/url.h"

namespace tutti::dash {

inline constexpr std::size_t max_manifest_bytes = std::size_t{32} << 20;

struct Request {
    Resource resource;
    std::size_t max_bytes = 0;
    /// Told the size of each piece of the body as it arrives.
    std::function<void(std::size_t)> on_bytes;
    std::string method = "GET";
};

struct Response {
    Bytes body;
    std::string url;                             // after redirects
    std::map<std::string, std::string> headers;  // names in lower case
    Duration elapsed{};
};

class FetchError : public Error {
public:
    enum class Cause {
        unreachable,  // no connection, or it went silent: the network may come back
        busy,         // the server asks for patience
        missing,      // there is no such file
        broken,       // what arrived is cut short or unreadable
        refused,      // asking again will not help
    };

    FetchError(Cause cause, const std::string& message, Duration retry_after = {})
        : Error("{}", message), cause_(cause), retry_after_(retry_after) {}

    Cause cause() const { return cause_; }
    /// How long the server asked us to stay away; 0 if it did not.
    Duration retry_after() const { return retry_after_; }

private:
    Cause cause_;
    Duration retry_after_;
};

}  // namespace tutti::dash
