#pragma once

#include <string>
#include <vector>

#include "dash/manifest/manifest.h"
#include "dash/pack/picture.h"

// What has been packed, as a manifest needs to know it.

namespace tutti::dash::pack {

enum class Packaging {
    mp4,       // fragments, after an initialization segment
    matroska,  // each segment is a whole file
};

/// One encoding of a track: a Representation.
struct Rendition {
    std::string id;
    std::string codecs;
    std::int64_t timescale = 1;
    /// Where each segment begins, and then where the last ends.
    std::vector<Ticks> borders;
    std::vector<std::size_t> sizes;  // of each segment, in bytes
    PictureFormat picture;           // if it is video
    int channels = 0;                // if it is sound, whose sample rate is the timescale
    Packaging packaging = Packaging::mp4;
    /// The time, on the clock of `borders`, at which the film begins.
    Ticks presentation_offset = 0;
    /// In bit/s. It stands in for `sizes` where the segments are yet to be made.
    std::optional<std::int64_t> bandwidth;
};

/// What a viewer chooses a track by.
struct Labels {
    std::string language;  // RFC 5646; may be empty
    std::string title;
    std::vector<std::string> roles;  // of urn:mpeg:dash:role:2011
};

/// An AdaptationSet.
struct Track {
    Kind kind = Kind::other;
    Labels labels;
    /// Smallest first, and all with the same segments.
    std::vector<Rendition> renditions;
    /// Each rendition needs all those before it.
    bool layered = false;
};

inline std::string initialization_name(std::string_view id) {
    return std::string(id) + "-init.mp4";
}

/// Numbers begin at 1.
inline std::string segment_name(std::string_view id, std::string_view number,
                                Packaging packaging = Packaging::mp4) {
    const char* extension = packaging == Packaging::mp4 ? ".m4s" : ".mkv";
    return std::string(id).append("-").append(number).append(extension);
}

}  // namespace tutti::dash::pack
