#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "player/sound/pcm_queue.h"

namespace soundtouch {
class SoundTouch;
}

namespace tutti::player {

/// Changes the tempo and keeps the pitch, with SoundTouch, and knows where in the source it is.
class Wsola {
public:
    explicit Wsola(SoundFormat format);
    ~Wsola();

    /// The first samples out are the source's own from `index` on, so entering makes no click.
    void seek(SampleIndex index);
    void render(const PcmQueue& source, double rate, std::span<float> out);

    /// The source sample that came out last. It moves in steps of several milliseconds.
    double position() const { return static_cast<double>(origin_) + position_; }
    /// Where plain playback can take over without a click; none in the middle of a cross-fade.
    std::optional<SampleIndex> splice_point() const;

private:
    void feed(const PcmQueue& source);
    double read_marker(std::span<const float> frame) const;

    SoundFormat format_;
    SoundFormat marked_;  // with the two marker channels
    std::unique_ptr<soundtouch::SoundTouch> engine_;
    std::vector<float> plain_buffer_;
    std::vector<float> marked_buffer_;
    SampleIndex origin_ = 0;
    // These count from the origin.
    SampleIndex fed_ = 0;
    double position_ = 0;
    double previous_position_ = 0;
};

}  // namespace tutti::player
