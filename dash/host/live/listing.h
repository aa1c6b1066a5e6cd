#pragma once

#include <deque>
#include <string>
#include <vector>

#include "dash/manifest/manifest.h"
#include "dash/pack/picture.h"

// What has been encoded, on its way into the manifest.

namespace tutti::dash::host::live {

/// A Representation.
struct Rung {
    std::string id;
    std::string codecs;
    std::int64_t bandwidth = 0;   // bit/s, at most
    pack::PictureFormat picture;  // if it is video
};

/// The next segment of a track, in all of its rungs.
struct Cut {
    struct Part {
        Rung rung;
        Bytes initialization;
        Bytes media;
    };

    Kind kind = Kind::video;
    std::int64_t timescale = 1;
    Ticks end = 0;
    std::vector<Part> parts;
};

/// An AdaptationSet, with the segments that can be had.
struct Listing {
    Kind kind = Kind::video;
    std::int64_t timescale = 1;
    std::vector<Rung> rungs;
    std::int64_t first_number = 1;
    /// Where each segment begins, and then where the last ends.
    std::deque<Ticks> borders{0};

    Duration end() const { return to_duration(borders.back(), timescale); }
};

}  // namespace tutti::dash::host::live
