#pragma once

#include <map>
#include <optional>

#include "dash/media/ffmpeg.h"

namespace tutti::dash::pack {

/// Closes the jumps in a broadcast's timestamps, as where two recordings were joined.
///
/// The first stream to reach a jump decides how far the rest of the file moves. The others take
/// that same distance when they get there, which keeps them in step.
class Splicer {
public:
    /// For every packet, in the file's order, timed in `film_time_base`.
    void retime(AVPacket& packet, AVMediaType type);

private:
    struct Stream {
        Duration shift{};
        std::optional<Duration> last;
    };

    Duration follow(Stream& stream, Duration stamp, Duration length);

    std::map<int, Stream> streams_;
    Duration newest_shift_{};
    std::optional<Duration> reached_;  // by any stream
};

}  // namespace tutti::dash::pack
