#pragma once

#include <stop_token>

#include "dash/manifest/manifest.h"
#include "dash/net/fetcher.h"

namespace tutti::dash {

/// The time as a live stream's origin has it, carried forward by the monotonic clock, so that
/// neither a wrong nor a stepping local clock matters.
struct OriginClock {
    UtcTime utc;
    WallTime read_at;

    UtcTime at(WallTime now) const { return utc + (now - read_at); }
};

/// Asks the manifest's UTCTiming sources in turn. Failing those it takes the Date header of
/// `manifest_response`, and failing that the local clock. Call it right after that response.
OriginClock read_origin_clock(const Live& live, const Response& manifest_response,
                              NetworkOptions network, std::stop_token stop);

}  // namespace tutti::dash
