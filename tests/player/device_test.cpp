#include <atomic>
#include <random>

#include "player/sound/device_timing.h"
#include "player/sound/output.h"
#include "tests/player/signals.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace player;

struct Device {
    /// The least and the greatest error of the estimate within a span, in milliseconds.
    std::pair<double, double> run(Duration span) {
        std::pair<double, double> errors{INFINITY, -INFINITY};
        for (const WallTime end = due + span; due < end;) {
            const WallTime called = due + scaled(mono.duration_of(frames * (burst - 1)), pace) +
                                    scaled(jitter, std::uniform_real_distribution<>()(random));
            for (int buffer = 0; buffer < burst; ++buffer) {
                const double error = ms(timing.on_callback(called + buffer * 50us, frames) - due);
                errors = {std::min(errors.first, error), std::max(errors.second, error)};
                due += scaled(mono.duration_of(frames), pace);
            }
        }
        return errors;
    }

    std::int64_t frames = 2048;
    Duration jitter{};
    double pace = 1;
    /// It waits until it can take this many buffers at once.
    int burst = 1;
    DeviceTiming timing{mono};
    WallTime due{1h};
    std::mt19937 random{1};
};

TEST(DeviceTiming, SeesThroughJitterAndFollowsDriftAndUnderruns) {
    Device device{.jitter = 2ms, .pace = 1.0001};
    device.run(2s);
    for (const Duration underrun : {0ms, 1000ms, 30ms}) {
        device.due += underrun;
        device.run(underrun < 100ms ? 2500ms : 300ms);
        const auto [least, greatest] = device.run(60s);
        EXPECT_GT(least, -0.5) << ms(underrun);
        EXPECT_LT(greatest, 1) << ms(underrun);
    }
}

TEST(DeviceTiming, BluetoothsNoiseStaysInsideTheTrimsDeadBand) {
    for (Device device : {Device{.jitter = 40ms, .pace = 1.0001, .burst = 5},
                          Device{.frames = 8192, .jitter = 30ms, .pace = 0.9999}}) {
        const auto [first_least, first_greatest] = (device.run(3s), device.run(3min));
        EXPECT_LT(first_greatest - first_least, 30) << "which would start a plan";
        const auto [least, greatest] = device.run(30min);
        EXPECT_LT(greatest - least, 4);
    }
}

struct LastingOutput : testing::Test {
    struct Fake final : SoundOutput {
        Fake(std::atomic<int>& count, const std::atomic<bool>& present)
            : open(count), plugged(present) {
            ++open;
        }
        ~Fake() override { --open; }
        bool is_lost() const override { return !plugged; }

        std::atomic<int>& open;
        const std::atomic<bool>& plugged;
    };

    std::unique_ptr<SoundOutput> open_device() {
        if (!plugged) throw Error("unplugged");
        return std::make_unique<Fake>(devices, plugged);
    }

    std::atomic<bool> plugged = true;
    std::atomic<int> devices = 0;
    std::atomic<int> stand_ins = 0;
    std::vector<std::string> notices;
    std::unique_ptr<SoundOutput> output =
        open_lasting_output([this] { return open_device(); },
                            [this] { return std::make_unique<Fake>(stand_ins, plugged); }, 1ms,
                            [this](const std::string& notice) { notices.push_back(notice); });
};

TEST_F(LastingOutput, KeepsTimeWhileTheDeviceIsGoneAndReturnsToIt) {
    plugged = false;
    EXPECT_TRUE(eventually([&] { return devices == 0 && stand_ins == 1; }));
    plugged = true;
    EXPECT_TRUE(eventually([&] { return devices == 1 && stand_ins == 0; }));
    output.reset();
    EXPECT_THAT(notices, ElementsAre(HasSubstr("is gone"), "the sound is back"));
}

TEST_F(LastingOutput, LetsGoOfTheDeviceWhileItIsNotNeeded) {
    output->set_needed(false);
    EXPECT_EQ(devices + stand_ins, 0);
    output->set_needed(true);
    EXPECT_EQ(devices, 1);
    output.reset();
    EXPECT_THAT(notices, testing::IsEmpty());
}

TEST_F(LastingOutput, KeepsTimeIfTheDeviceWentWhileItWasNotNeeded) {
    output->set_needed(false);
    plugged = false;
    output->set_needed(true);
    EXPECT_EQ(stand_ins, 1);
    plugged = true;
    EXPECT_TRUE(eventually([&] { return devices == 1 && stand_ins == 0; }));
}

}  // namespace
}  // namespace tutti::test
