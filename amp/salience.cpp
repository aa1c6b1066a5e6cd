#include "amp/salience.h"

#include <algorithm>
#include <numeric>

namespace tutti::amp {
namespace {

/// Viewers mind a change of tempo more in the sound than in the picture (Rainer 2015, 4.3).
constexpr double sound_weight = 0.82;
constexpr double motion_weight = 0.16;
/// Even a black, silent passage is not free, so no plan is longer than it need be.
constexpr double base_weight = 0.02;
/// Speech and held notes betray stretching, and noise hides it. A pure tone counts this much more.
constexpr double tonal_surcharge = 1;
/// Sound that stays below this, -50 dB, hardly matters, however uneven it is.
constexpr double faint = 0.003;

/// Makes them multiples of their mean. What is missing counts as average.
void normalise(std::vector<double>& values, std::size_t steps, double least_mean) {
    const double mean = std::reduce(values.begin(), values.end()) /
                        static_cast<double>(std::max<std::size_t>(1, values.size()));
    const double unit = std::max(mean, least_mean);
    for (double& value : values) value /= unit;
    values.resize(steps, values.empty() ? 1 : mean / unit);
}

}  // namespace

std::vector<double> salience(const Features& features, MediaTime start, Duration length) {
    const std::size_t steps = Integral::steps_in(length);
    auto sound = features.loudness.sampled(start, Integral::step, steps);
    const auto tonality = features.tonality.sampled(start, Integral::step, sound.size());
    for (std::size_t i = 0; i < tonality.size(); ++i) sound[i] *= 1 + tonal_surcharge * tonality[i];
    auto motion = features.motion.sampled(start, Integral::step, steps);
    normalise(sound, steps, faint);
    normalise(motion, steps, 1e-12);
    for (std::size_t i = 0; i < steps; ++i)
        sound[i] = base_weight + sound_weight * sound[i] + motion_weight * motion[i];
    return sound;
}

/// It grows faster than the change itself, and more so for slowing, which viewers mind more.
double annoyance(double rate) {
    const double change = std::abs(std::log(rate));
    return rate < 1 ? 1.25 * change * (1 + change) : change * (1 + change / 4);
}

}  // namespace tutti::amp
