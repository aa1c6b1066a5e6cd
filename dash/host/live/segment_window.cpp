#include "dash/host/live/segment_window.h"

#include <algorithm>

#include "base/text.h"
#include "dash/host/live/live_manifest.h"
#include "dash/net/fetch.h"
#include "dash/pack/track.h"

namespace tutti::dash::host::live {
namespace {

/// Players keep a segment away from the window's far end, and need room to catch up.
constexpr Duration shortest_window = 2 * suggested_delay;
/// A segment outlives the stated window by this, for a request that is on its way.
constexpr Duration grace = 2s;

std::string name_of(const Rung& rung, std::int64_t number) {
    return pack::segment_name(rung.id, std::to_string(number));
}

}  // namespace

SegmentWindow::SegmentWindow(bool has_sound, Duration length, WallTime start)
    : length_(std::max(length, shortest_window)),
      start_(start),
      utc_start_(std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now() +
                                                               (start - WallClock::now()))),
      tracks_(has_sound ? 2 : 1) {}

void SegmentWindow::add(Cut cut) {
    const std::scoped_lock lock(mutex_);
    Listing& track = cut.kind == Kind::video ? tracks_.front() : tracks_.back();
    if (track.rungs.empty()) {
        track = {cut.kind, cut.timescale};
        for (Cut::Part& part : cut.parts) {
            track.rungs.push_back(part.rung);
            files_[pack::initialization_name(part.rung.id)] = std::move(part.initialization);
        }
    }
    const std::int64_t number = track.first_number + std::ssize(track.borders) - 1;
    for (Cut::Part& part : cut.parts) files_[name_of(part.rung, number)] = std::move(part.media);
    track.borders.push_back(cut.end);
    trim(track);
    changed_.notify_all();
}

void SegmentWindow::trim(Listing& track) {
    while (track.end() - to_duration(track.borders[1], track.timescale) - grace >= length_) {
        for (const Rung& rung : track.rungs) files_.erase(name_of(rung, track.first_number));
        track.borders.pop_front();
        ++track.first_number;
    }
}

void SegmentWindow::close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
    changed_.notify_all();
}

std::string SegmentWindow::manifest(std::stop_token stop) const {
    std::unique_lock lock(mutex_);
    const auto listed = [this] {
        return std::ranges::min_element(tracks_, {}, &Listing::end)->end();
    };
    if (!changed_.wait(lock, stop, [&] { return closed_ || listed() >= suggested_delay; }))
        throw Cancelled();
    if (listed() == 0s) throw Error("the broadcast ended before its first segment");
    // The time is carried forward by the monotonic clock, so setting the system's moves nobody.
    return manifest_text(tracks_, {.start = utc_start_,
                                   .now = utc_start_ + (WallClock::now() - start_),
                                   .window = length_,
                                   .has_ended = closed_});
}

Bytes SegmentWindow::file(const std::string& name) const {
    constexpr std::size_t longest_shown = 60;
    const std::scoped_lock lock(mutex_);
    const auto found = files_.find(name);
    if (found == files_.end())
        throw FetchError(FetchError::Cause::missing,
                         "the broadcast has no " + printable(name, longest_shown));
    return found->second;
}

}  // namespace tutti::dash::host::live
