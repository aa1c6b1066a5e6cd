#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

#include "dash/abr/policy.h"

namespace tutti::dash::abr {
namespace {

/// Miller's receiver-driven adaptation (Sieber 2013, 2.2.4.1): the level changes only when the
/// buffer leaves a wide band, and downloads pause to keep it in the middle of that band.
class Trda final : public Policy {
public:
    Choice choose(const Situation& now) override {
        if (!decision_) decision_ = decide(now);
        if (now.buffer > decision_->drain_to) return Wait{};
        return Extend{std::exchange(decision_, {})->level};
    }

    void record(const Measurement& download) override {
        recent_.push_front(download);
        Duration span{};
        std::erase_if(recent_, [&span](const Measurement& each) {
            return std::exchange(span, span + each.elapsed) >= averaging;
        });
        if (recent_.size() > most_measurements) recent_.pop_back();
    }

private:
    static constexpr Duration averaging = 10s;
    static constexpr std::size_t most_measurements = 64;

    struct Decision {
        int level = 0;
        Duration drain_to = Duration::max();  // the download waits for this buffer level
    };
    struct Band {
        Duration least;
        Duration low;
        Duration high;
    };

    /// The published levels, shrunk if the buffer cannot pass the highest.
    static Band band_of(const Situation& now) {
        const double scale = std::min(1.0, to_seconds(now.capacity) / 60);
        return {scaled(10s, scale), scaled(20s, scale), scaled(50s, scale)};
    }

    Decision decide(const Situation& now) {
        if (recent_.empty()) return {};
        Measurement sum;
        for (const Measurement& each : recent_) sum += each;
        const double mean = sum.bits_per_second() - now.side_rate;
        const bool grew = now.buffer >= std::exchange(last_buffer_, now.buffer);
        starting_ = starting_ && grew && now.current < now.ladder.top() &&
                    now.ladder.bandwidth(now.current) <= 0.75 * mean;
        return starting_ ? start_fast(now, mean) : cruise(now, mean);
    }

    static Decision start_fast(const Situation& now, double mean) {
        const Band band = band_of(now);
        const double share = now.buffer < band.least ? 0.33 : now.buffer < band.low ? 0.5 : 0.75;
        return {now.current + (now.ladder.bandwidth(now.current + 1) <= share * mean ? 1 : 0),
                now.buffer > band.high ? band.high - now.segment : Duration::max()};
    }

    Decision cruise(const Situation& now, double mean) const {
        const Band band = band_of(now);
        if (now.buffer < band.least) return {};
        if (now.buffer < band.low) {
            const double last = recent_.front().bits_per_second();
            const bool short_of = now.ladder.bandwidth(now.current) >= last - now.side_rate;
            return {std::max(0, now.current - (short_of ? 1 : 0))};
        }
        if (now.current == now.ladder.top() || now.ladder.bandwidth(now.current + 1) >= 0.9 * mean)
            return {now.current, std::max(now.buffer - now.segment, (band.low + band.high) / 2)};
        return {now.current + (now.buffer >= band.high ? 1 : 0)};
    }

    std::deque<Measurement> recent_;  // newest first
    std::optional<Decision> decision_;
    Duration last_buffer_{};
    bool starting_ = true;
};

}  // namespace

std::unique_ptr<Policy> trda_policy() {
    return std::make_unique<Trda>();
}

}  // namespace tutti::dash::abr
