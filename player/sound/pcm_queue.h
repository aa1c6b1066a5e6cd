#pragma once

#include <deque>
#include <span>
#include <vector>

#include "player/sound/format.h"

namespace tutti::player {

struct PcmChunk {
    SampleIndex first = 0;
    std::vector<float> samples;
};

/// Decoded sound by its place in the film. Where there is none, it reads as silence.
class PcmQueue {
public:
    explicit PcmQueue(SoundFormat format) : format_(format) {}

    const SoundFormat& format() const { return format_; }

    /// Replaces whatever was there from the chunk's start on.
    void push(PcmChunk chunk);
    void read(SampleIndex first, std::span<float> out) const;
    /// How many frames of a span hold decoded sound.
    std::int64_t count(SampleIndex first, SampleIndex end) const;
    void drop_before(SampleIndex index);
    void clear() { chunks_.clear(); }

private:
    SampleIndex end_of(const PcmChunk& chunk) const {
        return chunk.first + format_.frames_of(chunk.samples.size());
    }

    SoundFormat format_;
    std::deque<PcmChunk> chunks_;
};

}  // namespace tutti::player
