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

/// A segment and those that follow it in its representation, for a source that reads ahead.
struct Lookahead {
    struct Entry {
        Resource resource;
        /// When playback needs it.
        WallTime due;
    };

    /// Names the track and layer, and so stays the same across a change of rung.
    std::string lane;
    /// Sound and subtitles are 0, a whole picture or its base layer 1, and each layer one more.
    int tier = 0;
    std::vector<Entry> segments;
    /// Stands in for on_progress, as the body is not to be seen before it has been checked: the
    /// bytes so far, the time that they took, and the size if that is known.
    std::function<void(std::size_t, Duration, std::optional<std::uint64_t>)> on_progress;
};

struct Request {
    Resource resource;
    std::size_t max_bytes = 0;
    /// Only what the user named, or a local manifest, may lead to a local file.
    bool may_read_files = false;
    std::string method = "GET";
    /// Told the size of each piece that the link carries.
    std::function<void(std::size_t)> on_bytes;
    /// Called now and then with the body so far and its announced size, also before any answer. It
    /// may throw to end the request.
    std::function<void(ByteView, std::optional<std::uint64_t>)> on_progress;
    /// Set for the segments of a hosted film.
    std::optional<Lookahead> lookahead;
};

struct Response {
    Bytes body;
    std::string url;                             // after redirects
    std::map<std::string, std::string> headers;  // names in lower case
    Duration elapsed{};
    std::optional<std::uint64_t> file_size;  // of which a range was asked for
};

/// No more of the presentation can be had, so there is no use in retrying or skipping.
class SourceLost : public Error {
public:
    using Error::Error;
};

class FetchError : public Error {
public:
    /// From the most to the least likely to pass.
    enum class Cause {
        unreachable,  // no connection, or it went silent: the network may come back
        busy,         // the server asks for patience
        interrupted,  // the answer broke off
        missing,      // there is no such file
        broken,       // what arrived is unreadable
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
