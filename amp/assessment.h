#pragma once

#include "amp/features.h"
#include "amp/rate_curve.h"

namespace tutti::amp {

struct Assessment {
    /// Loudness times |ln rate|, integrated over the film.
    double exposure = 0;
    /// Equations 4.12 and 4.9 of Rainer 2015, averaged over the sections: the share of each feature
    /// that is played more or less than would have been in the same time.
    double sound_distortion = 0;
    double picture_distortion = 0;
    /// The coefficient of degradation, ζ (4.17). 1 is none.
    double qoe = 0;
};

/// Shares are of all the film that the features cover.
Assessment assess(const RateCurve& curve, const Features& features);
/// Skipping, if `gap` is positive, or pausing. The exposure of that is left at 0, as it has no
/// rate.
Assessment assess_jump(MediaTime position, Duration gap, const Features& features);

}  // namespace tutti::amp
