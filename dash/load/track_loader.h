#pragma once

#include <map>
#include <optional>

#include "dash/load/layer_loader.h"
#include "dash/manifest/selection.h"

namespace tutti::dash {

/// Produces one track's segment for any position: picks the period, the set and the rung, and
/// stands in an empty segment for what does not exist or cannot be had.
class TrackLoader {
public:
    struct Piece {
        Segment segment;
        std::optional<Segment> muxed_sound;
    };
    struct Demand {
        const Manifest& manifest;
        const Preferences& preferences;
        MediaTime time;
        int level = 0;
        /// If set, only the next layer of this segment is wanted.
        SegmentPtr lower;
        MediaTime edge;  // of a live stream; else `forever`
        WallTime due;    // when playback gets there
        /// The viewer has changed to this track, and none of it has loaded yet.
        bool is_untried = false;
        /// Takes the first parts of a low-latency segment.
        std::function<void(Piece)> on_part;
    };
    struct Result {
        enum class Outcome {
            loaded,
            abandoned,  // too slow: ask again with the throughput that this measured
            no_layer,   // the enhancement cannot be had
            not_yet,    // live, and still to be made
            unlisted,   // live, and waiting for the next manifest
        };

        Piece piece;
        Outcome outcome = Outcome::loaded;
        abr::Measurement transfer;   // empty if nothing was downloaded
        std::int64_t bandwidth = 0;  // of the rung, in bit/s
    };

    TrackLoader(Kind kind, Connection& connection, Notify notify)
        : kind_(kind), source_(kind, connection), notify_(std::move(notify)) {}

    /// Throws Error when playback cannot go on, or Cancelled.
    Result load(const Demand& demand, std::stop_token stop);

private:
    /// A demand, placed in its period.
    struct Task {
        const Demand& demand;
        const Period& period;
        Selection selection;
        std::vector<const Representation*> rungs;
        abr::Ladder ladder;
        std::string set_key;  // stays the same across manifests

        const Representation& rung(int level) const {
            return *rungs[static_cast<std::size_t>(level)];
        }
        /// No layer stands in for another.
        Rung placed(const Representation& representation) const {
            return {period, representation,
                    std::span(rungs).first(ladder.layered ? 0 : rungs.size())};
        }
    };

    Result enhance(const Task& task, std::stop_token stop);
    Result load_layers(const Task& task, std::stop_token stop);
    Result load_any_rung(const Task& task, std::stop_token stop);
    Result load_rung(const Task& task, int level, std::stop_token stop);
    Result load_unlisted(const Task& task, int level, std::stop_token stop);
    Result load_at(const Task& task, int level, const Representation& rung,
                   const SegmentAddress& address, std::stop_token stop);
    std::vector<int> candidates(const Task& task) const;
    Piece make_piece(const Task& task, int level, const Representation& rung, Demuxed& media,
                     MediaTime start, MediaTime end) const;
    Result nothing_until(const Task& task, MediaTime end) const;
    Result skip(const Task& task, const Representation& rung, const FetchError& error,
                std::stop_token stop);

    Kind kind_;
    SegmentSource source_;
    Notify notify_;
    LayerLoader layers_{source_, notify_};
    std::string last_set_;
    std::string last_rung_;
    std::map<std::string, WallTime> shunned_until_;  // by the rung's id
    bool has_loaded_ = false;
    int skips_ = 0;  // in a row
};

}  // namespace tutti::dash
