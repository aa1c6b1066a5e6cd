#include "player/sound/stretcher.h"

#include <algorithm>

namespace tutti::player {
namespace {

/// Up to here the change of pitch is not heard.
constexpr double most_resampling = 0.006;
/// Longer than two of WSOLA's steps, and much shorter than a section of a plan.
constexpr Duration smoothing_time = 80ms;
/// WSOLA's first piece is not stretched. What that loses is made up for in about this time.
constexpr Duration repaying_time = 400ms;

}  // namespace

void Stretcher::seek(MediaTime position) {
    stretching_ = false;
    varispeed_.seek(format_.index_of(position));
    position_ = position;
}

void Stretcher::render(const PcmQueue& source, double rate, std::span<float> out) {
    const bool wants_stretch = std::abs(rate - 1) > most_resampling;
    const bool enters = wants_stretch && !stretching_;
    if (enters) {
        wsola_.seek(varispeed_.position() + std::llround(varispeed_.fraction()));
        stretching_ = true;
    } else if (!wants_stretch && stretching_ && wsola_.splice_point()) {
        varispeed_.seek(*wsola_.splice_point());
        stretching_ = false;
    }

    const Duration played = format_.duration_of(format_.frames_of(out.size()));
    MediaTime heard;
    if (stretching_) {
        if (enters) owed_ = 0s;
        const double extra =
            std::clamp(to_seconds(owed_) / to_seconds(repaying_time), -0.1 * rate, 0.1 * rate);
        wsola_.render(source, rate + extra, out);
        if (enters && varispeed_.fraction() != 0) fade_from_resampling(source, out);
        heard = format_.time_of(std::llround(wsola_.position()) + 1);
    } else {
        varispeed_.render(source, rate, out);
        heard = format_.time_of(varispeed_.position()) +
                from_seconds(varispeed_.fraction() / format_.rate);
    }
    const MediaTime expected = position_ + scaled(played, rate);
    const double pull = std::min(1.0, to_seconds(played) / to_seconds(smoothing_time));
    position_ = std::max(position_, expected + scaled(heard - expected, pull));
    owed_ += expected - position_;
}

/// WSOLA begins on a whole sample, and a step of half a sample would be heard in the treble.
void Stretcher::fade_from_resampling(const PcmQueue& source, std::span<float> out) {
    fading_.resize(out.size());
    varispeed_.render(source, 1, fading_);
    const auto frames = static_cast<float>(format_.frames_of(out.size()));
    for (std::size_t index = 0; index < out.size(); ++index)
        out[index] = std::lerp(fading_[index], out[index],
                               static_cast<float>(format_.frames_of(index) + 1) / frames);
}

}  // namespace tutti::player
