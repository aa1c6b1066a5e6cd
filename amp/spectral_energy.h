#pragma once

#include <span>

#include "amp/features.h"

namespace tutti::amp {

/// The sum of the spectrum's magnitudes, for half-overlapping Hamming windows of 1,024 samples
/// (Rainer 2015, section 4.3.1). `start` is the position of the first sample.
Series spectral_energy(std::span<const float> mono, int sample_rate, MediaTime start);

}  // namespace tutti::amp
