#include "sync/share/uploads.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync::share;

/// An uplink that carries a chunk in two seconds. Each connection keeps one piece in its queue.
class Uploading : public testing::Test {
protected:
    static constexpr Duration piece_time = 20ms;
    static constexpr Member slow = 9;  // whose downlink has a tenth of that speed

    void ask(Member from, Duration lead) {
        uploads.add(now, from, {.lead = lead, .passes_on = true}, chunk);
    }

    /// Returns the seconds until each had its chunk.
    std::map<Member, double> drain() {
        const WallTime start = now;
        WallTime free_at = now;
        std::map<Member, WallTime> room_at;
        std::map<Member, double> times;
        const auto has_room = [&](Member to) { return room_at[to] <= now; };
        const auto note = [&](const auto& done) { times[done.to] = to_seconds(now - start); };
        for (; !uploads.queue().empty(); now += piece_time / 2) {
            while (const auto letter = uploads.poll(now, has_room, note)) {
                free_at = std::max(free_at, now) + piece_time;
                room_at[letter->to] = letter->to == slow ? now + 10 * piece_time : free_at;
            }
        }
        return times;
    }

    const ChunkPtr chunk = std::make_shared<Chunk>(Chunk{Bytes(100 * max_piece_bytes)});
    Uploads uploads{std::nullopt};
    WallTime now{1h};
};

TEST_F(Uploading, AFullUplinkCarriesOneChunkAtATime) {
    ask(3, 30s);
    ask(1, 10s);
    ask(2, 20s);
    auto times = drain();
    for (const int member : {1, 2, 3}) EXPECT_NEAR(times[member], 2 * member, 0.1);
}

TEST_F(Uploading, ASlowReceiverHoldsNobodyUp) {
    ask(1, 10s);
    drain();
    ask(slow, 10s);
    ask(2, 20s);
    EXPECT_LT(drain()[2], 3);
}

TEST_F(Uploading, OneThatIsAboutToBeLateGoesBesideAnother) {
    ask(slow, 0s);
    ask(2, 1s);
    EXPECT_LT(drain()[2], 3);
}

}  // namespace
}  // namespace tutti::test
