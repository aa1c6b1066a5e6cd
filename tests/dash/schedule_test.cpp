#include "dash/schedule.h"

#include "dash/manifest/parser.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash;

TEST(Schedule, HoldsThePictureBackWhileTheSoundCatchesUp) {
    const StreamOptions options;
    const Feed feed(parse_manifest(R"(<MPD mediaPresentationDuration='PT100S'><Period>
        <SegmentTemplate duration='2' media='$Number$'/>
        <AdaptationSet codecs='avc1'><Representation/></AdaptationSet>
        <AdaptationSet codecs='mp4a'><Representation/></AdaptationSet></Period></MPD>)",
                                   ""),
                    {}, {}, {});
    Schedule schedule(options, feed, {}, at(0s));
    const auto fill = [&](Kind kind, Duration from, Duration to) {
        schedule.move_cursor(kind, at(0s));
        schedule.store(kind, {at(from)}, {{at(from), at(to)}});
    };
    schedule.move_cursor(Kind::audio, at(0s));
    fill(Kind::video, 0s, 2s);
    EXPECT_TRUE(schedule.next(Kind::video, {}));

    fill(Kind::video, 2s, 20s);
    EXPECT_FALSE(schedule.next(Kind::video, {}));
    EXPECT_FALSE(schedule.is_useful(Kind::video, {at(20s)}));
    EXPECT_FALSE(schedule.is_useful(Kind::video, {at(2s), 1, true}));

    fill(Kind::audio, 0s, 4s);
    EXPECT_FALSE(schedule.next(Kind::video, {}));
    EXPECT_TRUE(schedule.is_useful(Kind::video, {at(20s)}));

    fill(Kind::audio, 4s, 6s);
    EXPECT_TRUE(schedule.next(Kind::video, {}));
}

}  // namespace
}  // namespace tutti::test
