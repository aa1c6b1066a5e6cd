#pragma once

#include <condition_variable>

#include "dash/host/file/picture_reader.h"
#include "dash/host/file/segment_cache.h"
#include "dash/pack/picture.h"

namespace tutti::dash::host {

/// Tells an encoder that cannot keep up from one that meets a hard scene or a busy moment.
class Pace {
public:
    void add(Duration work, Duration film) {
        lag_ = std::max<Duration>(0s, lag_ + std::min(work - film, most_lag / 2));
    }
    bool is_too_slow() const { return lag_ >= most_lag; }

private:
    /// About what a viewer's buffer hides. No one segment counts for more than half of it, as the
    /// machine may have slept.
    static constexpr Duration most_lag = 6s;

    Duration lag_{};
};

/// The picture at one size in H.264. Each segment is encoded by itself, when it is first asked for,
/// with only the processor time that the host's own player leaves. All methods are thread-safe.
class EncodedRung {
public:
    /// A segment, as its span of the film.
    struct Cut {
        Span span;
        /// The source has a key frame at its end, so the decoder need not be kept for the next.
        bool ends_at_key = false;
    };

    EncodedRung(Source& source, Duration end, const pack::PictureFormat& format,
                SegmentCache& cache)
        : source_(source), end_(end), format_(format), cache_(cache), reader_(source, end) {}

    /// The most that such a rung takes, in bit/s.
    static std::int64_t bandwidth(const pack::PictureFormat& format);

    /// `find_cut` is called unless the cache has `name`. Throws Error, or Cancelled.
    Bytes segment(const std::string& name, const std::function<Cut()>& find_cut,
                  std::stop_token stop);
    /// Says so once, and then judges afresh.
    bool has_fallen_behind();
    /// Why a segment could not be kept. It says so once.
    std::optional<std::string> poll_cache_failure();

private:
    class Turn;

    Bytes encode(const Cut& cut, std::stop_token stop);

    Source& source_;
    Duration end_;
    pack::PictureFormat format_;
    SegmentCache& cache_;
    PictureReader reader_;  // for whoever has the turn

    std::mutex mutex_;  // guards all below
    std::condition_variable_any freed_;
    bool is_busy_ = false;
    Pace pace_;
    bool has_cache_failed_ = false;
    std::optional<std::string> cache_failure_;
};

}  // namespace tutti::dash::host
