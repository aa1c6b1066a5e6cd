#pragma once

#include "amp/features.h"

namespace tutti::amp {

/// How readily a change of tempo is noticed, for each step of an Integral. An average passage
/// gives about 1.
std::vector<double> salience(const Features& features, MediaTime start, Duration length);

/// How much a second of average film at this rate is noticed.
double annoyance(double rate);

}  // namespace tutti::amp
