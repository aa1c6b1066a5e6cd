#include <algorithm>
#include <optional>

#include "dash/abr/policy.h"
#include "dash/abr/throughput.h"

// What `auto` uses on a plain ladder. A stall in a room is everyone's, so it saves up a deep buffer
// before it spends on quality. The fuller the buffer, the larger the share of the link that a level
// may take: less than all of it while there is saving to do, and more once there is film to spare.
// Keeping a level is allowed a much larger share than climbing to it, so switches are few.
// docs/adaptation.md tells how the numbers were found.

namespace tutti::dash::abr {
namespace {

/// Shares of the link, by how full the buffer is.
struct Allowance {
    double empty = 0;
    double saved = 0;
    double full = 0;

    double at(double fill) const {
        constexpr double saved_at = 0.75;
        return fill < saved_at ? std::lerp(empty, saved, fill / saved_at)
                               : std::lerp(saved, full, (fill - saved_at) / (1 - saved_at));
    }
};

class Cushion final : public Policy {
public:
    Choice choose(const Situation& now) override {
        int top = now.ladder.filling(now.viewing.width, now.viewing.height);
        if (wary_for_ > 0) {
            top = std::min(top, now.ladder.afforded(abandoned_bandwidth_ - 1));
        } else if (const auto slot = worth_fetching_again(now, top)) {
            return Discard{*slot};
        }
        if (!now.extensible) return Wait{};

        const double rate = average_.bits_per_second_or(now.throughput) / now.viewing.tempo;
        // Whatever the allowance, one segment must not use up the buffer.
        const double safe = std::max(0.5, 0.7 * to_seconds(now.buffer) / to_seconds(now.segment));
        const auto level_for = [&](double share) {
            return std::min(top, now.ladder.afforded(std::min(share, safe) * rate - now.side_rate));
        };
        // Near the film's end, less needs to be saved.
        const Duration room = std::min(now.capacity, now.remaining);
        const double fill =
            std::min(1.0, to_seconds(now.buffer) / to_seconds(std::max(room, now.segment)));
        const int lowest = level_for(climbing.at(fill));
        const int highest = std::max(lowest, level_for(keeping.at(fill)));
        const int step = std::max(
            now.current + 1, now.ladder.afforded(longest_step * now.ladder.bandwidth(now.current)));
        const int level = now.slots.size() <= 1
                              ? lowest
                              : std::min(step, std::clamp(now.current, lowest, highest));
        chosen_bandwidth_ = now.ladder.bandwidth(level);
        return Extend{level};
    }

    void record(const Measurement& download) override {
        average_.add(download);
        wary_for_ = std::max(0, wary_for_ - 1);
    }

    /// The average has been proved wrong, and may be again: chunks that come in bursts make a link
    /// look faster than it is. So that level is also left alone for a while.
    void note_abandoned() override {
        average_.forget();
        abandoned_bandwidth_ = chosen_bandwidth_;
        wary_for_ = wariness;
    }

private:
    static constexpr Allowance climbing{0.6, 0.7, 2};
    static constexpr Allowance keeping{0.85, 1.3, 3};
    static constexpr double longest_step = 2.5;  // upwards, as a ratio of bit rates
    static constexpr int wariness = 10;          // downloads, with the abandoned one

    /// A deep buffer would hide a larger window or a recovered link for minutes. So once the link
    /// carries the best level several times over, what is far worse is replaced, once.
    std::optional<std::size_t> worth_fetching_again(const Situation& now, int top) {
        constexpr double ample = 4;
        constexpr Duration kept = 12s;
        const double need = (now.ladder.bandwidth(top) + now.side_rate) * now.viewing.tempo;
        const double rate = average_.bits_per_second_or(0);
        if (rate < need || top < replaced_for_) replaced_for_ = 0;
        if (rate < ample * need || top <= replaced_for_) return std::nullopt;
        replaced_for_ = top;
        const auto poor = std::ranges::find_if(now.slots, [&](const Slot& slot) {
            return slot.improvable && slot.due >= kept &&
                   2 * now.ladder.bandwidth(slot.level) <= now.ladder.bandwidth(top);
        });
        if (poor == now.slots.end()) return std::nullopt;
        return poor - now.slots.begin();
    }

    FadingAverage average_{3s};
    int replaced_for_ = 0;  // the level
    double chosen_bandwidth_ = 0;
    double abandoned_bandwidth_ = 0;
    int wary_for_ = 0;
};

}  // namespace

std::unique_ptr<Policy> cushion_policy() {
    return std::make_unique<Cushion>();
}

}  // namespace tutti::dash::abr
