#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "dash/stream.h"
#include "player/decode/hardware.h"
#include "player/picture.h"
#include "player/playout.h"

namespace tutti::player {

enum class Decoding { software, hardware_if_possible };
/// In the order of the enumeration.
inline constexpr std::array<std::string_view, 2> decoding_names{"no", "auto"};

struct Totals {
    std::int64_t pictures = 0;

    Duration sound{};
    int stalls = 0;
    int height = 0;  // of the last picture
};

/// Decodes a stream on two threads and hands out its sound and pictures on time. All methods are
/// thread-safe: the sound output and the window pull from it on threads of their own.
class Player {
public:
    Player(dash::Stream& stream, SoundFormat format, Decoding decoding = Decoding::software);

    /// Holds at `position` and loads what it takes to start there.
    void cue(MediaTime position);
    /// `change` alters the stream's tracks and returns which. The clock runs on while those load,
    /// so the room is not lost; the picture may stand, or the sound fall silent, for that time.
    void change_tracks(const std::function<std::vector<dash::Kind>()>& change);
    void start(WallTime when);
    void stop_at(MediaTime position);
    void set_tempo(Tempo tempo);
    void set_volume(float gain);
    /// Keeps the stream's buffer in step with playback, so call it regularly. Throws the Error
    /// that stopped the download or the decoding.
    Status update(WallTime now);
    Totals totals() const;
    MediaTime position(WallTime now) const;

    /// For the sound output.
    void render(std::span<float> out, WallTime audible_at);

    /// For the window: the picture to show now, if it is a new one.
    std::optional<Picture> take_picture(WallTime now);
    std::optional<WallTime> next_picture_due() const;

    /// For playing without a clock: waits until the next render can neither stall nor overtake the
    /// pictures, and returns false if `patience` ran out first.
    bool await_decoders(Duration patience);

private:
    /// How far a track has come since the cue.
    struct Progress {
        MediaTime decoded_until = MediaTime::min();
        MediaTime buffered_until = MediaTime::min();
        MediaTime end = forever;
        /// It was changed during playback, and holds nothing up until it has caught up.
        bool catching_up = false;
    };

    template <typename Decode>
    std::jthread spawn(Progress& progress, Decode decode);
    void restart(dash::Kind kind, MediaTime position, bool catching_up);
    void push_picture(Picture picture, std::stop_token stop);
    void push_sound(PcmChunk chunk, std::stop_token stop);
    void advance(Progress& progress, MediaTime position);
    void publish_supply();

    dash::Stream& stream_;
    const SoundFormat format_;
    std::atomic<MediaTime> playhead_{MediaTime{}};

    std::optional<Hardware> hardware_;  // the picture's thread alone touches it

    std::mutex threads_mutex_;  // guards the two threads, and is taken first
    mutable std::mutex mutex_;  // guards all else below
    // Each waiter has its own, since waking a thread for nothing costs as much as its work.
    std::condition_variable_any supply_changed_;
    std::condition_variable_any pictures_taken_;
    std::condition_variable_any sound_taken_;
    Playout playout_;
    std::deque<Picture> pictures_;
    bool shown_since_cue_ = false;
    Progress video_;
    Progress audio_;

    Totals totals_;
    std::optional<std::string> failure_;

    std::jthread video_thread_;
    std::jthread audio_thread_;
};

}  // namespace tutti::player
