#pragma once

#include "dash/pack/segment_writer.h"
#include "dash/pack/sound_converter.h"

namespace tutti::dash::pack {

/// AAC-LC for sound like `model`: mono, stereo or 5.1, which every player can decode. Throws Error.
Encoder aac_encoder(const AVFrame& model);

/// Decoded sound in, segments out. Every member throws Error, or Cancelled.
class SoundTrack {
public:
    /// `number` tells it from the film's other sound tracks.
    SoundTrack(Destination& destination, int number, const AVFrame& model);
    SoundTrack(const SoundTrack&) = delete;
    SoundTrack& operator=(const SoundTrack&) = delete;

    /// Its pts is in `film_time_base`.
    void add(const AVFrame& sound) { converter_.add(sound); }
    /// Of the sound so far.
    Duration end() const { return converter_.end(); }
    /// Silence follows until `end`.
    Track finish(Duration end);

private:
    void encode(const AVFrame* sound);

    Encoder encoder_;
    SoundConverter converter_;
    SegmentWriter writer_;
};

}  // namespace tutti::dash::pack
