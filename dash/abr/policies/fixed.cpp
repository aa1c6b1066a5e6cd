#include <algorithm>
#include <utility>

#include "dash/abr/policy.h"

// The quality that a viewer has chosen. A deep buffer would hide that choice for minutes, so what
// is of another level is fetched again. That happens once: a segment that stands in for a failed or
// late download has to stay.

namespace tutti::dash::abr {
namespace {

/// What plays on untouched, besides the time that a new segment takes.
constexpr Duration reserve = 2s;

bool could_be_replaced_in_time(const Situation& now, const Slot& slot, int level) {
    constexpr double size_margin = 2;
    const double bits = size_margin * now.ladder.bandwidth(level) * to_seconds(now.segment);
    return slot.replaceable && slot.due >= reserve &&
           (now.throughput <= 0 ||
            bits <= now.throughput * to_seconds(slot.due - reserve) / now.viewing.tempo);
}

class Fixed final : public Policy {
public:
    explicit Fixed(Level wanted) : wanted_(wanted) {}

    Choice choose(const Situation& now) override {
        const int level = now.ladder.closest(wanted_);
        if (std::exchange(is_new_, false)) {
            const auto other = std::ranges::find_if(now.slots, [&](const Slot& slot) {
                return (now.ladder.layered ? slot.level > level : slot.level != level) &&
                       could_be_replaced_in_time(now, slot, level);
            });
            if (other != now.slots.end())
                return Discard{static_cast<std::size_t>(other - now.slots.begin())};
        }
        if (now.ladder.layered && (!now.extensible || now.buffer > 2 * reserve)) {
            const auto lacking = std::ranges::find_if(now.slots, [&](const Slot& slot) {
                return slot.level < level && now.arrives_in_time(slot, slot.level + 1);
            });
            if (lacking != now.slots.end())
                return Enhance{static_cast<std::size_t>(lacking - now.slots.begin())};
        }
        return now.extensible ? Choice{Extend{level}} : Wait{};
    }

private:
    Level wanted_;
    bool is_new_ = true;
};

}  // namespace

std::unique_ptr<Policy> fixed_policy(Level wanted) {
    return std::make_unique<Fixed>(wanted);
}

}  // namespace tutti::dash::abr
