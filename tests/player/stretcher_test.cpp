#include "player/sound/stretcher.h"

#include "tests/player/signals.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace player;

struct Rig {
    explicit Rig(std::vector<float> source, MediaTime start = {}) {
        queue.push({mono.index_of(start), std::move(source)});
        stretcher.seek(start);
    }

    void play(double rate, Duration length) {
        std::array<float, 120> block{};
        for (Duration done = 0s; done < length; done += 2500us) {
            stretcher.render(queue, rate, block);
            heard.insert(heard.end(), block.begin(), block.end());
        }
    }

    PcmQueue queue{mono};
    Stretcher stretcher{mono};
    std::vector<float> heard;
};

TEST(Stretcher, LeavesSoundUntouchedAtRateOne) {
    Rig rig(tone(440, 1s));
    rig.play(1, 1s);
    EXPECT_EQ(rig.heard, tone(440, 1s));
    EXPECT_EQ(rig.stretcher.position(), at(1s));
}

TEST(Stretcher, KeepsThePitch) {
    for (const double rate : {0.5, 0.8, 1.25, 2.0}) {
        Rig rig(tone(440, 5s));
        rig.play(rate, 2s);
        EXPECT_NEAR(frequency_of(rig.heard), 440, 1) << rate;
        EXPECT_NEAR(to_seconds(rig.stretcher.position()), 2 * rate, 0.03) << rate;
    }
}

TEST(Stretcher, MakesUpForItsFirstPiece) {
    Rig rig(tone(440, 9s));
    rig.play(4, 2s);
    EXPECT_NEAR(to_seconds(rig.stretcher.position()), 8, 0.02);
}

TEST(Stretcher, TrimsByExactlyTheRate) {
    Rig rig(tone(440, 3s));
    rig.play(1.005, 2s);
    EXPECT_NEAR(ms(rig.stretcher.position() - at(2s)), 10, 0.01);
}

TEST(Stretcher, ChangesMethodWithoutAClick) {
    Rig rig(tone(440, 9s));
    for (const double rate : {1.0, 1.25, 1.0, 1.004, 0.8, 0.996, 1.0, 1.1, 1.003, 1.0})
        rig.play(rate, 335ms);
    EXPECT_LT(largest_step(rig.heard), 1.3 * largest_step(tone(440, 1s)));
}

TEST(Stretcher, KnowsWhatIsHeardAfterManyChangesHoursIn) {
    // Each sample tells its own place, as a ramp over the minute.
    std::vector<float> ramp(mono.samples_in(mono.frames_in(70s)));
    for (std::size_t i = 0; i < ramp.size(); ++i)
        ramp[i] = static_cast<float>(i) / static_cast<float>(ramp.size());
    Rig rig(ramp, at(5h));
    const auto error_ms = [&] {
        return 70'000.0 * rig.heard.back() - ms(rig.stretcher.position() - at(5h));
    };
    for (int round = 0; round < 12; ++round) {
        rig.play(round % 3 == 0 ? 0.8 : 1.25, 3130ms);
        EXPECT_NEAR(error_ms(), 0, 20);
        rig.play(1, 1s);
        EXPECT_NEAR(error_ms(), 0, 0.1);
    }
}

}  // namespace
}  // namespace tutti::test
