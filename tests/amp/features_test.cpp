#include <numbers>
#include <random>

#include "amp/motion.h"
#include "amp/salience.h"
#include "amp/sound_features.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace amp;

TEST(SoundFeatures, TellANoteFromNoise) {
    std::mt19937 random(1);
    std::vector<float> note(48000), hiss(note.size()), rumble(note.size());
    for (std::size_t i = 1; i < note.size(); ++i) {
        note[i] = static_cast<float>(i % 300) / 300 - 0.5F;  // a sawtooth of 160 Hz
        hiss[i] = std::normal_distribution<float>(0, 0.1F)(random);
        rumble[i] = 0.95F * rumble[i - 1] + hiss[i];
    }
    const auto tonality = [](const std::vector<float>& samples) {
        return Integral(sound_features(samples, 48000, {}).tonality, {}, 1s).total();
    };
    EXPECT_GT(tonality(note), 0.4);
    EXPECT_LT(tonality(hiss), 0.05);
    EXPECT_LT(tonality(rumble), 0.05);
}

TEST(SoundFeatures, FollowTheLoudness) {
    std::vector<float> samples(48000);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<float>(
            (i < 24000 ? 0.8 : 0.2) * std::sin(2 * std::numbers::pi * static_cast<double>(i) / 32));
    }
    const Features features = sound_features(samples, 48000, at(10s));
    EXPECT_NEAR(features.loudness.points.front().value, 0.8 / std::numbers::sqrt2, 1e-4);
    const auto& points = features.spectral_energy.points;
    ASSERT_EQ(points.size(), 92);
    EXPECT_NEAR(points.front().value / points.back().value, 4, 0.01);
    EXPECT_NEAR(to_seconds(points.back().time), 10.976, 0.001);
}

TEST(Motion, MeasuresAPanAndIgnoresNoise) {
    std::mt19937 random(1);
    Thumbnail before, panned, flat, noisy;
    for (auto& pixel : before.luma) pixel = static_cast<std::uint8_t>(random());
    std::ranges::rotate_copy(before.luma, before.luma.begin() + 3, panned.luma.begin());
    for (auto& pixel : flat.luma) pixel = static_cast<std::uint8_t>(100 + random() % 2);
    for (auto& pixel : noisy.luma) pixel = static_cast<std::uint8_t>(100 + random() % 2);

    EXPECT_DOUBLE_EQ(mean_motion(before, before), 0);
    EXPECT_DOUBLE_EQ(mean_motion(before, panned), 3);
    EXPECT_LT(mean_motion(flat, noisy), 0.05);
}

TEST(Salience, DoesNotDependOnAFeaturesUnit) {
    const auto first_second = [](double unit) {
        const Features features{.loudness = {{{at(0s), 3 * unit}, {at(1s), unit}, {at(2s), unit}}}};
        return Integral(salience(features, at(0s), 2s)).between(0, 1);
    };
    EXPECT_NEAR(first_second(1), first_second(1e6), 1e-9);
    EXPECT_GT(first_second(1), 1.3);
}

TEST(Salience, CountsWhatIsUnknownAsAverage) {
    const Features features{.loudness = {{{at(0s), 0}, {at(1s), 5}, {at(2s), 5}}}};
    EXPECT_NEAR(Integral(salience(features, at(0s), 9s)).between(5, 7), 2, 1e-6);
}

TEST(Salience, MindsSlowingMoreThanSpeeding) {
    EXPECT_GT(annoyance(0.8), 1.2 * annoyance(1.25));
}

}  // namespace
}  // namespace tutti::test
