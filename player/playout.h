#pragma once

#include <optional>
#include <span>

#include "player/media_clock.h"
#include "player/sound/stretcher.h"
#include "player/status.h"

namespace tutti::player {

/// How much film there is to play.
struct Supply {
    /// Everything before this is downloaded and its sound decoded.
    MediaTime until = MediaTime::min();
    /// The picture at the cued position is decoded.
    bool has_picture = false;
    /// Known once both tracks are decoded to their end.
    MediaTime film_end = forever;
};

/// The transport: starts on a given instant, stops on a given position, stalls, ends, and keeps the
/// media clock. A film without sound runs through it as silence, so there is only this one clock.
/// It has no thread, lock or clock of its own.
class Playout {
public:
    explicit Playout(SoundFormat format);

    /// Forgets all sound and holds at `position`.
    void cue(MediaTime position);
    /// The next sample is to be heard at `when`, or as soon as it can be.
    void start(WallTime when);
    void stop_at(MediaTime position);
    void set_tempo(Tempo tempo) { tempo_ = std::move(tempo); }
    void set_gain(float gain) { wanted_gain_ = gain; }
    void set_supply(const Supply& supply) { supply_ = supply; }
    void push(PcmChunk chunk) { sound_.push(std::move(chunk)); }

    void render(std::span<float> out, WallTime audible_at);

    Status status(WallTime now) const;
    const MediaClock& clock() const { return clock_; }
    /// The position of the next sample to render, which is ahead of the one heard.
    MediaTime rendered_until() const { return stretcher_.position(); }
    /// Whether there is enough supply to start, or to go on after a stall.
    bool can_start() const;
    int stalls() const { return stalls_; }
    /// Sound of the film that was rendered, without the silence that fills its gaps.
    Duration sound_played() const { return format_.duration_of(frames_played_); }

private:
    std::int64_t render_block(std::span<float> out, WallTime audible_at);
    void halt(MediaTime limit);
    void shape(std::span<float> block, double frames_to_limit);
    Phase phase(WallTime now) const;

    SoundFormat format_;
    PcmQueue sound_;
    Stretcher stretcher_;
    MediaClock clock_;
    Tempo tempo_;
    Supply supply_;
    std::optional<WallTime> start_;  // none while holding
    MediaTime stop_ = forever;
    WallTime next_audible_;
    bool dry_ = false;
    float gain_ = 0;
    float wanted_gain_ = 1;
    int stalls_ = 0;
    std::int64_t frames_played_ = 0;
};

}  // namespace tutti::player
