#include <algorithm>

#include "dash/abr/policy.h"

namespace tutti::dash::abr {
namespace {

/// The last segment's throughput, marked down while the buffer is low and up once it is half full
/// (Sieber 2013, 2.2.4.2, which gives the thresholds but not the factors).
class Kludcp final : public Policy {
public:
    Choice choose(const Situation& now) override {
        const double fill = to_seconds(now.buffer) / to_seconds(std::min(full, now.capacity));
        if (fill >= 1) return Wait{};
        const double factor = fill < 0.15 ? 0.3 : fill < 0.35 ? 0.5 : fill < 0.5 ? 1 : 1 + fill / 2;
        return Extend{now.ladder.afforded(factor * last_ - now.side_rate)};
    }

    void record(const Measurement& download) override { last_ = download.bits_per_second(); }

private:
    static constexpr Duration full = 30s;

    double last_ = 0;
};

}  // namespace

std::unique_ptr<Policy> kludcp_policy() {
    return std::make_unique<Kludcp>();
}

}  // namespace tutti::dash::abr
