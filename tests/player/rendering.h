#pragma once

#include <vector>

#include "player/player.h"
#include "tests/player/signals.h"
#include "tests/support/film.h"

namespace tutti::test {

/// All that a player puts out from a position to the end of the film, on a virtual clock.
struct Rendering {
    explicit Rendering(dash::Stream& stream, MediaTime from = {}) {
        player::Player player(stream, mono);
        player.cue(from);
        WallTime now;
        player.start(now);
        for (std::array<float, 480> block{}; player.update(now).phase != player::Phase::ended;) {
            const bool ready = player.await_decoders(1ms);
            take(player, now);
            if (!ready) continue;
            player.render(block, now);
            sound.insert(sound.end(), block.begin(), block.end());
            now += 10ms;
        }
        take(player, now);
        totals = player.totals();
    }

    void take(player::Player& player, WallTime now) {
        if (const auto picture = player.take_picture(now)) {
            numbers.push_back(Film::number_of(*picture->frame));
            heights.push_back(picture->frame->height);
        }
    }

    std::vector<int> numbers;
    std::vector<int> heights;
    std::vector<float> sound;
    player::Totals totals;
};

inline Rendering render(const std::string& source, MediaTime from = {},
                        const dash::StreamOptions& options = {}) {
    dash::Stream stream(dash::open_presentation(source, options.network, {}), options,
                        [](const std::string&) {});
    return Rendering(stream, from);
}

/// What Film::number_of gives for these frames.
inline std::vector<int> frames(int first, int end) {
    std::vector<int> numbers;
    for (int frame = first; frame < end; ++frame) numbers.push_back(frame % Film::numbers);
    return numbers;
}

}  // namespace tutti::test
