#pragma once

#include <map>
#include <optional>

#include "dash/segment_source.h"

namespace tutti::dash {

/// Produces one track's segment for any position: picks the period, the set and the rung, and
/// stands in an empty segment for what does not exist or cannot be had.
class TrackLoader {
public:
    struct Result {
        Segment segment;
        std::optional<Segment> muxed_sound;
        std::uint64_t link_bytes = 0;  // 0 if nothing was downloaded
        Duration elapsed{};
        std::int64_t bandwidth = 0;  // of the rung, in bit/s
        bool switched = false;
    };

    TrackLoader(Kind kind, const Manifest& manifest, SegmentSource& source, Notify notify);

    /// `budget` is the bit rate that this track may use. Throws Error when playback cannot go on.
    Result load(MediaTime time, double budget, std::stop_token stop);

private:
    Result load_from(const Period& period, const AdaptationSet& set, MediaTime time, double budget,
                     std::stop_token stop);
    std::vector<const Representation*> candidates(const Period& period, const AdaptationSet& set,
                                                  double budget) const;
    Result deliver(const SegmentSource::Job& job, const AdaptationSet& set,
                   SegmentSource::Download download);
    Segment skip(const SegmentSource::Job& job, const FetchError& error, std::stop_token stop);

    Kind kind_;
    const Manifest& manifest_;
    SegmentSource& source_;
    Notify notify_;
    const AdaptationSet* last_set_ = nullptr;
    const Representation* last_rung_ = nullptr;
    std::map<const Representation*, WallTime> shunned_until_;
    int skips_ = 0;  // in a row
};

}  // namespace tutti::dash
