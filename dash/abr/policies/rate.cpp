#include "dash/abr/policy.h"

namespace tutti::dash::abr {
namespace {

/// The highest level that the estimate pays for (Rainer 2015, equation 3.7).
class Rate final : public Policy {
public:
    Choice choose(const Situation& now) override {
        return Extend{now.ladder.afforded(now.throughput - now.side_rate)};
    }
};

}  // namespace

std::unique_ptr<Policy> rate_policy() {
    return std::make_unique<Rate>();
}

}  // namespace tutti::dash::abr
