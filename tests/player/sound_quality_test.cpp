#include <cstring>
#include <numeric>

#include "player/playout.h"
#include "tests/player/signals.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

// Corrections, rendered by the transport that feeds the speakers.

namespace tutti::test {
namespace {

using namespace player;

constexpr std::size_t block = 960;  // 20 ms

/// Faster, slower, and barely faster, with plain playback between.
const amp::RateCurve corrections{
    {{at(500ms), at(2s), 1.25}, {at(2500ms), at(3700ms), 0.8}, {at(4200ms), at(5s), 1.03}}, 120ms};

struct Heard {
    explicit Heard(std::vector<float> source, SoundFormat format = mono) {
        Playout playout(format);
        playout.cue({});
        playout.push({0, std::move(source)});
        playout.set_supply({forever, true});
        playout.set_tempo({.curve = corrections});
        playout.start({});
        for (WallTime now; playout.rendered_until() < at(5500ms); now += 20ms) {
            positions.push_back(playout.rendered_until());
            sound.resize(sound.size() + format.samples_in(block));
            playout.render(std::span(sound).last(format.samples_in(block)), now);
        }
    }

    std::size_t blocks() const { return positions.size(); }
    std::span<const float> part(std::size_t first, std::size_t count = 1) const {
        return std::span(sound).subspan(first * block, count * block);
    }

    std::vector<float> sound;
    std::vector<MediaTime> positions;  // of each block
};

double level_of(std::span<const float> samples) {
    return std::sqrt(std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0) /
                     static_cast<double>(samples.size()));
}

double cents(double frequency, double reference) {
    return 1200 * std::log2(frequency / reference);
}

TEST(CorrectedSound, AToneKeepsItsPitchAndLevelWithoutAClick) {
    for (const double hertz : {110.0, 440.0, 1000.0, 3100.0}) {
        const Heard heard(tone(hertz, 6s));
        EXPECT_LT(largest_step(heard.sound), 1.05 * largest_step(tone(hertz, 1s))) << hertz;
        for (std::size_t first = 1; first + 10 < heard.blocks(); ++first) {
            ASSERT_NEAR(cents(frequency_of(heard.part(first, 10)), hertz), 0, 5)
                << hertz << " Hz, block " << first;
            ASSERT_NEAR(level_of(heard.part(first)) * std::numbers::sqrt2, 0.5, 0.03)
                << hertz << " Hz, block " << first;
        }
    }
}

TEST(CorrectedSound, ASweepHasNoGapAndIsWhereTheClockSays) {
    constexpr double rise = 300;  // Hz a second, from 400
    std::vector<float> sweep(mono.samples_in(mono.frames_in(6s)));
    for (std::size_t i = 0; i < sweep.size(); ++i) {
        const double time = static_cast<double>(i) / mono.rate;
        sweep[i] = static_cast<float>(
            0.5 * std::sin(2 * std::numbers::pi * time * (400 + rise * time / 2)));
    }
    const Heard heard(sweep);
    double previous = 0;
    for (std::size_t first = 1; first + 2 < heard.blocks(); first += 2) {
        const double place = (frequency_of(heard.part(first, 2)) - 400) / rise;
        ASSERT_NEAR(place, to_seconds(heard.positions[first + 1]), 0.02) << first;
        ASSERT_GT(place, std::exchange(previous, place)) << "a repeat at block " << first;
        ASSERT_GT(level_of(heard.part(first)), 0.33) << first;
    }
}

TEST(CorrectedSound, SpeechKeepsEverySyllableAndIsUntouchedAfterwards) {
    const TemporaryFolder folder;
    run_ffmpeg(
        "-f lavfi -i "
        "flite=text=Friends~who~share~a~key~see~the~same~frame~at~the~same~moment~and~one~who~"
        "falls~behind~catches~up~where~the~film~is~quiet:voice=slt "
        "-af apad -t 6 -ar 48000 -ac 1 -f f32le",
        folder.path() / "speech");
    const std::string bytes = read_file(folder.path() / "speech");
    std::vector<float> speech(bytes.size() / sizeof(float));
    std::memcpy(speech.data(), bytes.data(), bytes.size());
    const Heard heard(speech);

    EXPECT_LE(largest_step(heard.sound), 1.05 * largest_step(speech));
    const auto source = [&](std::size_t first, std::size_t end) {
        return std::span(speech.begin() + mono.index_of(heard.positions[first]),
                         speech.begin() + mono.index_of(heard.positions[end]));
    };
    for (std::size_t first = 1; first + 5 < heard.blocks(); ++first)
        ASSERT_NEAR(level_of(heard.part(first, 5)), level_of(source(first, first + 5)),
                    0.4 * level_of(speech))
            << first;
    const auto last = heard.part(heard.blocks() - 1);
    ASSERT_GT(level_of(last), 0);
    EXPECT_FALSE(std::ranges::search(speech, last).empty());
}

TEST(CorrectedSound, SurroundChannelsStayApart) {
    constexpr SoundFormat surround{.channels = 6};
    const std::vector<float> centre = tone(440, 6s);
    std::vector<float> source(6 * centre.size());
    for (std::size_t i = 0; i < centre.size(); ++i) source[6 * i + 2] = centre[i];
    const Heard heard(source, surround);
    std::array<std::vector<float>, 6> channels;
    for (std::size_t i = 0; i < heard.sound.size(); ++i)
        channels.at(i % 6).push_back(heard.sound[i]);
    EXPECT_NEAR(cents(frequency_of(channels[2]), 440), 0, 5);
    for (const std::size_t silent : {0U, 1U, 3U, 4U, 5U})
        EXPECT_EQ(level_of(channels.at(silent)), 0);
}

}  // namespace
}  // namespace tutti::test
