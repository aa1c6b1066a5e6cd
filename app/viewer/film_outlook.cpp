#include "app/viewer/film_outlook.h"

#include <algorithm>

#include "player/decode/lookahead.h"

namespace tutti::app {
namespace {

using dash::Kind;

/// For less than this, opening the decoders is most of the work.
constexpr Duration least_stretch = 1s;
/// What has played is kept for this long, so that a short step back needs no measuring.
constexpr Duration kept_behind = 10s;
/// A film that decodes slower than this has gaps in its motion.
constexpr Duration measuring_time = 5s;

/// With as many buffered segments before them as a decoder needs to deliver from `from` on.
std::vector<dash::SegmentPtr> decodable(const dash::Stream& stream, Kind kind, MediaTime from,
                                        MediaTime to) {
    // A sound decoder fades in, which would show as a dip at each seam.
    const MediaTime needed = kind == Kind::audio ? from - 100ms : from + 1ms;
    std::vector<dash::SegmentPtr> segments = stream.peek(kind, from, to);
    while (!segments.empty() && segments.front()->samples.codec &&
           segments.front()->samples.first_key_time() > needed) {
        const MediaTime start = segments.front()->start;
        const auto before = stream.peek(kind, start - 1ns, start);
        if (before.empty() || start < from - kept_behind) break;
        segments.insert(segments.begin(), before.front());
    }
    return segments;
}

/// It ends with a segment of the picture where it can, so that none is decoded twice.
std::optional<player::Footage> stretch_from(const dash::Stream& stream, MediaTime from) {
    const MediaTime film_end = stream.manifest()->end();
    const MediaTime least = std::min(from + least_stretch, film_end);
    auto picture = decodable(stream, Kind::video, from, least);
    if (picture.empty()) return std::nullopt;
    const MediaTime most = std::min({picture.back()->end, from + FilmOutlook::reach, film_end});
    auto sound = decodable(stream, Kind::audio, from, most);
    if (sound.empty()) return std::nullopt;
    const MediaTime to = std::min(most, sound.back()->end);
    if (to < least) return std::nullopt;
    return player::Footage{from, to, std::move(sound), std::move(picture)};
}

/// The features of one unbroken span of film, which follows the playhead.
class Survey {
public:
    const amp::Features& features() const { return features_; }

    /// Measures one more stretch, if one is lacking and buffered. Returns whether it did.
    bool advance(const dash::Stream& stream, MediaTime position, std::stop_token stop) {
        if (position < start_ || position > end_) {
            features_ = {};
            start_ = end_ = position;
        }
        if (end_ >= position + FilmOutlook::reach) return false;
        const auto footage = stretch_from(stream, end_);
        if (!footage) return false;

        const amp::Features more = look_ahead(*footage, WallClock::now() + measuring_time, stop);
        start_ = std::max(start_, position - kept_behind);
        end_ = footage->to;
        extend(features_.loudness, more.loudness);
        extend(features_.motion, more.motion);
        return true;
    }

private:
    void extend(amp::Series& series, const amp::Series& more) const {
        std::erase_if(series.points,
                      [this](const amp::Series::Point& point) { return point.time < start_; });
        series.points.insert(series.points.end(), more.points.begin(), more.points.end());
    }

    amp::Features features_;
    MediaTime start_;
    MediaTime end_;
};

}  // namespace

std::shared_ptr<const amp::Features> FilmOutlook::around(MediaTime position) {
    const std::scoped_lock lock(mutex_);
    position_ = position;
    if (!thread_.joinable()) thread_ = std::jthread([this](std::stop_token stop) { work(stop); });
    asked_.notify_one();
    return features_;
}

void FilmOutlook::work(std::stop_token stop) {
    Survey survey;
    std::unique_lock lock(mutex_);
    while (asked_.wait(lock, stop, [this] { return position_.has_value(); })) {
        const MediaTime position = *std::exchange(position_, std::nullopt);
        lock.unlock();
        std::shared_ptr<const amp::Features> news;
        try {
            if (survey.advance(stream_, position, stop))
                news = std::make_shared<const amp::Features>(survey.features());
        } catch (const std::exception&) {
            return;  // stopped, or out of memory, which a plot must not make fatal
        }
        lock.lock();
        if (news) features_ = std::move(news);
    }
}

}  // namespace tutti::app
