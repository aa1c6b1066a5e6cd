#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <stop_token>

#include "base/date_time.h"
#include "base/error.h"
#include "dash/host/live/listing.h"

namespace tutti::dash::host::live {

/// The latest segments, in memory, and the manifest that lists just those. All methods are
/// thread-safe.
class SegmentWindow {
public:
    /// `start` is when the edge is at position zero.
    SegmentWindow(bool has_sound, Duration length, WallTime start);

    /// Lets go of what this pushes out of the window.
    void add(Cut cut);
    /// Ends the presentation with the pictures so far.
    void close();

    /// Waits until there is enough to begin at the suggested delay, or no more will come. Throws
    /// Error if nothing came at all, or Cancelled.
    std::string manifest(std::stop_token stop) const;
    /// Throws FetchError.
    Bytes file(const std::string& name) const;

private:
    void trim(Listing& track);

    const Duration length_;
    const WallTime start_;
    const UtcTime utc_start_;

    mutable std::mutex mutex_;  // guards all below
    mutable std::condition_variable_any changed_;
    std::vector<Listing> tracks_;  // the picture, and then any sound
    std::map<std::string, Bytes> files_;
    bool closed_ = false;
};

}  // namespace tutti::dash::host::live
