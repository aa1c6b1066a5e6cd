#include <numbers>
#include <random>

#include "amp/motion.h"
#include "amp/salience.h"
#include "amp/spectral_energy.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace amp;

TEST(SpectralEnergy, FollowsTheLoudness) {
    std::vector<float> samples(48000);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<float>(
            (i < 24000 ? 0.8 : 0.2) * std::sin(2 * std::numbers::pi * static_cast<double>(i) / 32));
    }
    const auto points = spectral_energy(samples, 48000, at(10s)).points;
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
        const Features features{.sound = {{{at(0s), 3 * unit}, {at(1s), unit}, {at(2s), unit}}}};
        return Salience(features, at(0s), 2s).integral(0, 1);
    };
    EXPECT_NEAR(first_second(1), first_second(1e6), 1e-9);
    EXPECT_GT(first_second(1), 1.3);
}

TEST(Salience, CountsWhatIsUnknownAsAverage) {
    const Features features{.sound = {{{at(0s), 0}, {at(1s), 5}, {at(2s), 5}}}};
    EXPECT_NEAR(Salience(features, at(0s), 9s).integral(5, 7), 2, 1e-6);
}

}  // namespace
}  // namespace tutti::test
