#pragma once

#include <vector>

#include "amp/features.h"

namespace tutti::amp {

/// How readily a change of tempo is noticed along a stretch of film, from both features. Its
/// integral is continuous in both ends, which the simplex search needs, and takes constant time.
class Salience {
public:
    Salience(const Features& features, MediaTime start, Duration length);

    /// Both ends are in seconds after `start`. An average second of film gives about 1.
    double integral(double from, double to) const;

private:
    double up_to(double seconds) const;

    std::vector<double> prefix_sums_;
};

}  // namespace tutti::amp
