#pragma once

#include "dash/abr/policy.h"
#include "dash/load/segment_source.h"
#include "dash/media/clear_key.h"

namespace tutti::dash {

/// Fetches enhancement layers. Playback does not depend on them, so each order gets one attempt.
class LayerLoader {
public:
    struct Job {
        Rung layer;
        SegmentPtr lower;
        const KeyRing& keys;
        /// When playback gets there.
        WallTime due;
        /// Playback waits for it, so it is given up once it cannot be there by then.
        bool is_awaited = false;
    };

    LayerLoader(SegmentSource& source, Notify notify)
        : source_(source), notify_(std::move(notify)) {}

    /// `lower` with the layer on top, unless that cannot be had or does not fit. Adds to
    /// `transfer`. Throws Error after too long an outage, or Cancelled.
    std::optional<Segment> load(const Job& job, abr::Measurement& transfer, std::stop_token stop);

private:
    Segment fetch(const Job& job, abr::Measurement& transfer, std::stop_token stop);

    SegmentSource& source_;
    Notify notify_;
    bool has_complained_ = false;
};

}  // namespace tutti::dash
