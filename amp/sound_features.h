#pragma once

#include <span>

#include "amp/features.h"

namespace tutti::amp {

/// All features but motion, for half-overlapping windows. `start` is the position of the first
/// sample.
Features sound_features(std::span<const float> mono, int sample_rate, MediaTime start);

}  // namespace tutti::amp
