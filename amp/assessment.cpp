#include "amp/assessment.h"

namespace tutti::amp {
namespace {

class Feature {
public:
    explicit Feature(const Series& series)
        : start_(series.points.empty() ? MediaTime{} : series.points.front().time),
          integral_(series, start_,
                    series.points.empty() ? 0s : series.points.back().time - start_) {}

    double between(MediaTime from, MediaTime to) const {
        return integral_.between(to_seconds(from - start_), to_seconds(to - start_));
    }
    double share(MediaTime from, MediaTime to) const {
        return integral_.total() > 0 ? between(from, to) / integral_.total() : 0;
    }

private:
    MediaTime start_;
    Integral integral_;
};

/// Each strip runs from where playback has come to where it would be at the normal rate.
Assessment distortion(const std::vector<std::pair<MediaTime, MediaTime>>& strips,
                      const Features& features) {
    const Feature sound(features.spectral_energy);
    const Feature motion(features.motion);
    Assessment result;
    for (const auto& [reached, nominal] : strips) {
        result.sound_distortion +=
            sound.share(reached, nominal) / static_cast<double>(strips.size());
        result.picture_distortion +=
            motion.share(reached, nominal) / static_cast<double>(strips.size());
    }
    // The narrow bell is the sound's, as the study's findings say, though equation 4.14 swaps them.
    const auto bell = [](double value, double centre, double width) {
        return std::exp(-0.5 * std::pow((value - centre) / width, 2));
    };
    result.qoe = bell(result.sound_distortion, -0.0004, 0.0184) *
                 bell(result.picture_distortion, 0.0011, 0.0482);
    return result;
}

}  // namespace

Assessment assess(const RateCurve& curve, const Features& features) {
    const Feature loudness(features.loudness);
    std::vector<std::pair<MediaTime, MediaTime>> strips;
    double exposure = 0;
    for (const Section& section : curve.sections) {
        strips.emplace_back(section.end, section.end - section.gain());
        exposure += loudness.between(section.start, section.end) * std::abs(std::log(section.rate));
    }
    Assessment result = distortion(strips, features);
    result.exposure = exposure;
    return result;
}

Assessment assess_jump(MediaTime position, Duration gap, const Features& features) {
    return distortion(
        {gap > 0s ? std::pair(position + gap, position) : std::pair(position, position - gap)},
        features);
}

}  // namespace tutti::amp
