#pragma once

#include "player/sound/varispeed.h"
#include "player/sound/wsola.h"

namespace tutti::player {

/// Plays sound at any rate: untouched at 1, resampled for a trim, and by WSOLA beyond that.
class Stretcher {
public:
    /// How far ahead of the position the source must be decoded, for each unit of rate.
    static constexpr Duration lookahead = 120ms;
    /// How far behind the position it may still be read.
    static constexpr Duration lookbehind = 100ms;

    explicit Stretcher(SoundFormat format) : format_(format), wsola_(format) {}

    void seek(MediaTime position);
    /// Keep `out` to a few milliseconds: the method changes only between calls.
    void render(const PcmQueue& source, double rate, std::span<float> out);

    /// Where in the film the next sample is. WSOLA's steps are smoothed out of it.
    MediaTime position() const { return position_; }

private:
    void fade_from_resampling(const PcmQueue& source, std::span<float> out);

    SoundFormat format_;
    Varispeed varispeed_;
    Wsola wsola_;
    std::vector<float> fading_;
    bool stretching_ = false;
    MediaTime position_;
    Duration owed_{};  // to the rate, since stretching began
};

}  // namespace tutti::player
