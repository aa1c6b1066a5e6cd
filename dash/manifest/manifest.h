#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/date_time.h"
#include "dash/manifest/timeline.h"
#include "dash/net/url.h"

// A Media Presentation Description (ISO/IEC 23009-1) with all inheritance resolved: a
// representation holds everything that applies to it.

namespace tutti::dash {

enum class Kind { video, audio, text, other };

/// As messages name it.
constexpr std::string_view noun(Kind kind) {
    return kind == Kind::video ? "picture" : kind == Kind::audio ? "sound" : "subtitle track";
}

using KeyId = std::array<std::uint8_t, 16>;

struct Descriptor {
    std::string scheme;  // in lower case
    std::string value;
};

/// Where a representation's segments are, in time and on the server.
struct Addressing {
    enum class Layout { single_file, list, pattern };

    Layout layout = Layout::single_file;
    std::int64_t timescale = 1;
    Ticks presentation_offset = 0;  // the media's own time at the start of the period
    std::int64_t start_number = 1;
    std::optional<std::int64_t> end_number;
    std::optional<Ticks> segment_duration;     // used if there is no timeline
    std::shared_ptr<const Timeline> timeline;  // shared by all that inherit it
    /// How long before its end a live segment may be asked for.
    Duration early_availability{};

    std::optional<Resource> initialization;
    std::optional<ByteRange> index_range;
    std::string initialization_pattern;
    std::string media_pattern;
    std::shared_ptr<const std::vector<Resource>> media_list;
    std::string query;  // added to every request
};

struct Protection {
    bool encrypted = false;
    std::string scheme;  // such as "cenc"; may be unstated
    std::optional<KeyId> key_id;
    std::vector<std::string> systems;  // by name
};

/// How many thumbnails one image holds.
struct Tiling {
    int columns = 1;
    int rows = 1;
};

struct Representation {
    std::string id;
    std::int64_t bandwidth = 0;  // bit/s
    int width = 0;
    int height = 0;
    double pixel_aspect = 1;
    double frame_rate = 0;  // 0 if unstated
    std::string mime_type;
    std::string codecs;
    std::string depends_on;  // the ids of its lower layers
    Protection protection;
    /// The scheme of an EssentialProperty that Tutti does not implement, such as trick play.
    std::string unknown_essential;
    std::optional<Tiling> tiling;
    std::vector<std::string> base_urls;  // absolute; alternatives, in the manifest's order
    /// The BaseURLs' own part of the early availability.
    Duration early_availability{};
    Addressing addressing;
};

struct AdaptationSet {
    std::string id;  // its place in the period, if the manifest gives none
    Kind kind = Kind::other;
    bool muxed = false;  // a video set whose segments carry the sound too
    std::string language;
    std::string label;
    std::string viewpoint;
    std::vector<std::string> roles;
    std::int64_t priority = 1;
    std::vector<Representation> representations;  // by rising bandwidth; never empty
};

struct Period {
    std::string id;
    MediaTime start;
    MediaTime end = forever;
    /// All that describes it came from this machine's files, so it may name such files.
    bool local = false;
    std::vector<AdaptationSet> sets;
};

/// Positions in a live presentation count from `availability_start`.
struct Live {
    UtcTime availability_start;
    std::optional<Duration> update_period;  // none: the manifest never changes
    std::optional<Duration> time_shift;     // none: everything stays available
    std::optional<Duration> suggested_delay;
    std::vector<Descriptor> clocks;  // UTCTiming
    std::string location;            // where the next manifest is; may be empty
    /// The last period's end is the presentation's, rather than a place where more may follow.
    bool has_end = false;
};

struct Manifest {
    std::string url;            // after redirects
    std::string requested_url;  // before them
    std::optional<Live> live;
    std::vector<Period> periods;  // in order of time; a playable manifest has some
    /// Where the session object is, if the manifest links to one.
    std::string session_link;
    /// Remote elements that are missing from this manifest, each with the reason.
    std::vector<std::string> unresolved;

    MediaTime start() const { return periods.empty() ? MediaTime{} : periods.front().start; }
    MediaTime end() const {
        return periods.empty() || (live && !live->has_end) ? forever : periods.back().end;
    }
};

}  // namespace tutti::dash
