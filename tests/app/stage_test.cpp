#include "app/session/stage.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

app::Snapshot film_of(int pictures, double mean_quality) {
    app::Snapshot snapshot;
    snapshot.totals.pictures = pictures;
    snapshot.mean_quality = mean_quality;
    return snapshot;
}

TEST(Summary, WeighsEachFilmsQualityByItsPictures) {
    EXPECT_DOUBLE_EQ(with_counters_of(film_of(300, 2), film_of(100, 0)).mean_quality, 1.5);
    EXPECT_DOUBLE_EQ(with_counters_of(film_of(300, 2), film_of(0, 0)).mean_quality, 2);
    EXPECT_DOUBLE_EQ(with_counters_of(film_of(0, 0), film_of(100, 1)).mean_quality, 1);
}

}  // namespace
}  // namespace tutti::test
