#include <algorithm>

#include "dash/abr/policy.h"

namespace tutti::dash::abr {
namespace {

/// The base layer alone for what is near. Beyond that, segment by segment with all its layers
/// (Sieber 2013, 2.2.4.3, which gives neither length).
class Tribler final : public Policy {
public:
    Choice choose(const Situation& now) override {
        const Duration horizon = std::min(farthest, now.capacity);
        const Duration near = std::min(base_only, horizon / 3);
        if (now.extensible && now.buffer < near) return Extend{};
        for (std::size_t slot = 0; slot < now.slots.size(); ++slot) {
            if (now.slots[slot].improvable && now.slots[slot].due >= near) return Enhance{slot};
        }
        return now.extensible && now.buffer < horizon ? Choice{Extend{}} : Wait{};
    }

private:
    static constexpr Duration base_only = 10s;
    static constexpr Duration farthest = 40s;
};

}  // namespace

std::unique_ptr<Policy> tribler_policy() {
    return std::make_unique<Tribler>();
}

}  // namespace tutti::dash::abr
