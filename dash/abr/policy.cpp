#include "dash/abr/policy.h"

namespace tutti::dash::abr {

bool Situation::arrives_in_time(const Slot& slot, int layer) const {
    // Segments are often half as large again as the mean, and are decoded a little early.
    constexpr double size_margin = 1.5;
    constexpr Duration decoding_lead = 500ms;
    const double bits = size_margin * ladder.own_bandwidth(layer) * to_seconds(segment);
    return slot.improvable &&
           bits <= throughput * to_seconds(slot.due - decoding_lead) / viewing.tempo;
}

}  // namespace tutti::dash::abr
