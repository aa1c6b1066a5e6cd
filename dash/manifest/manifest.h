#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/time.h"
#include "dash/manifest/timeline.h"
#include "dash/net/url.h"

// A Media Presentation Description (ISO/IEC 23009-1) with all inheritance resolved: a
// representation holds everything that applies to it.

namespace tutti::dash {

enum class Kind { video, audio, text, other };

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

    std::optional<Resource> initialization;
    std::string initialization_pattern;
    std::string media_pattern;
    std::shared_ptr<const std::vector<Resource>> media_list;
};

struct Representation {
    std::string id;
    std::int64_t bandwidth = 0;  // bit/s
    int width = 0;
    int height = 0;
    std::string mime_type;
    std::string codecs;
    std::vector<std::string> base_urls;  // absolute; alternatives, in the manifest's order
    Addressing addressing;
};

struct AdaptationSet {
    Kind kind = Kind::other;
    bool muxed = false;  // a video set whose segments carry the sound too
    std::string language;
    std::vector<std::string> roles;
    std::vector<Representation> representations;  // by rising bandwidth; never empty
};

struct Period {
    std::string id;
    MediaTime start;
    MediaTime end = forever;
    std::vector<AdaptationSet> sets;
};

struct Manifest {
    std::string url;
    std::vector<Period> periods;  // in order of time; never empty

    MediaTime start() const { return periods.front().start; }
    MediaTime end() const { return periods.back().end; }
};

}  // namespace tutti::dash
