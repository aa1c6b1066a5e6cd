#include "dash/segment_buffer.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash;

TEST(SegmentBuffer, CutsASegmentToItsHole) {
    SegmentBuffer buffer;
    buffer.fill(at(0s), {at(0s), at(2s)});
    buffer.fill(at(5s), {at(4s), at(6s)});
    EXPECT_EQ(buffer.covered_until(at(1s)), at(2s));
    EXPECT_FALSE(buffer.at(at(3s)));

    buffer.fill(at(2s), {at(1s), at(5s)});
    EXPECT_EQ(buffer.at(at(3s))->start, at(2s));
    EXPECT_EQ(buffer.at(at(3s))->end, at(4s));
    EXPECT_EQ(buffer.covered_until(at(1s)), at(6s));
    EXPECT_EQ(buffer.between(at(1s), at(4s)).size(), 2);

    buffer.keep_only(at(2s), at(3s));
    EXPECT_FALSE(buffer.at(at(1s)));
    EXPECT_EQ(buffer.covered_until(at(2s)), at(4s));
}

}  // namespace
}  // namespace tutti::test
