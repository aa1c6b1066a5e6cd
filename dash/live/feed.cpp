#include "dash/live/feed.h"

#include <algorithm>

namespace tutti::dash {
namespace {

/// However hurried, and whatever the manifest says.
constexpr Duration least_interval = 400ms;
/// Quartz drifts by a few hundredths of a second in this time, and a laptop may have slept.
constexpr Duration clock_life = 5min;

}  // namespace

Feed::Feed(Manifest manifest, OriginClock clock, NetworkOptions network, Notify notify)
    : network_(std::move(network)),
      notify_(std::move(notify)),
      manifest_(std::make_shared<const Manifest>(std::move(manifest))),
      clock_(clock) {
    if (manifest_->live) thread_ = std::jthread([this](std::stop_token stop) { refresh(stop); });
}

std::shared_ptr<const Manifest> Feed::manifest() const {
    const std::scoped_lock lock(mutex_);
    return manifest_;
}

MediaTime Feed::edge(WallTime now) const {
    const std::scoped_lock lock(mutex_);
    if (!manifest_->live) return forever;
    constexpr std::chrono::seconds century = 100 * 365 * 24h;
    const UtcTime start = manifest_->live->availability_start;
    // In seconds first: two dates can be farther apart than nanoseconds reach.
    const auto apart = std::chrono::floor<std::chrono::seconds>(clock_.at(now)) -
                       std::chrono::floor<std::chrono::seconds>(start);
    return MediaTime{abs(apart) < century ? clock_.at(now) - start
                                          : std::clamp(apart, -century, century)};
}

Extent Feed::extent(WallTime now) const {
    return extent_of(*manifest(), edge(now));
}

void Feed::hurry() {
    const std::scoped_lock lock(mutex_);
    if (loss_) throw SourceLost("{}", *loss_);
    hurried_ = true;
    wake_.notify_all();
}

bool Feed::await_turn(WallTime last_fetch, std::stop_token stop) {
    const auto current = manifest();
    if (!current->live || !current->live->update_period) return false;
    sleep_for(last_fetch + least_interval - WallClock::now(), stop);
    std::unique_lock lock(mutex_);
    // A period of 0 means that the segments announce changes; asking now and then does as well.
    const Duration period = *current->live->update_period > 0s ? *current->live->update_period : 2s;
    wake_.wait_until(lock, stop, last_fetch + std::min(period, clock_life),
                     [this] { return hurried_; });
    hurried_ = false;
    return !stop.stop_requested();
}

void Feed::refresh(std::stop_token stop) try {
    Fetcher fetcher(network_);
    // A redirect may be for one request only, so the address stays until a Location changes it.
    std::string url = manifest()->requested_url;
    WallTime clock_read = WallClock::now();
    int failures = 0;
    for (WallTime fetched = WallClock::now(); await_turn(fetched, stop);
         fetched = WallClock::now()) {
        const auto previous = manifest();
        const bool may_read_files = is_file(previous->url);
        if (!previous->live->location.empty()) url = previous->live->location;
        try {
            const Response response = fetcher.get({.resource = {url},
                                                   .max_bytes = max_manifest_bytes,
                                                   .may_read_files = may_read_files},
                                                  stop);
            Manifest next = read_manifest(response, fetcher, stop);
            align_to(*previous, next);
            std::optional<OriginClock> clock;
            if (next.live && WallClock::now() - clock_read > clock_life) {
                clock = read_origin_clock(*next.live, response, network_, stop);
                clock_read = clock->read_at;
            }
            failures = 0;
            const std::scoped_lock lock(mutex_);
            clock_ = clock.value_or(clock_);
            if (!next.periods.empty())
                manifest_ = std::make_shared<const Manifest>(std::move(next));
        } catch (const SourceLost& error) {
            const std::scoped_lock lock(mutex_);
            loss_ = error.what();
            return;
        } catch (const Error& error) {
            // Once can be a manifest caught while it was being written.
            if (++failures == 3)
                notify_(
                    fmt::format("the live manifest does not refresh, and will be tried again: {}",
                                error.what()));
            const auto* fetch_error = dynamic_cast<const FetchError*>(&error);
            const Duration asked = fetch_error != nullptr ? fetch_error->retry_after() : 0s;
            sleep_for(std::clamp<Duration>(asked, std::min(failures - 1, 5) * least_interval, 60s),
                      stop);
        }
    }
} catch (const Cancelled&) {
    // The stream is closing.
}

}  // namespace tutti::dash
