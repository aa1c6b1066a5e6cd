#include "amp/motion.h"

#include <cmath>
#include <cstdlib>
#include <limits>

namespace tutti::amp {
namespace {

constexpr int block = 8;
constexpr int reach = 4;
/// What each pixel of a vector must save in difference, so that noise on a flat wall is no motion.
constexpr int cost_per_pixel = 16;

const std::uint8_t* pixel(const Thumbnail& picture, int x, int y) {
    return picture.luma.data() + std::ptrdiff_t{y} * Thumbnail::width + x;
}

int difference(const std::uint8_t* a, const std::uint8_t* b) {
    int sum = 0;
    for (int row = 0; row < block; ++row, a += Thumbnail::width, b += Thumbnail::width) {
        for (int column = 0; column < block; ++column) sum += std::abs(a[column] - b[column]);
    }
    return sum;
}

double vector_length(const Thumbnail& before, const Thumbnail& after, int x, int y) {
    int least = std::numeric_limits<int>::max();
    int squared_length = 0;
    for (int dy = -reach; dy <= reach; ++dy) {
        for (int dx = -reach; dx <= reach; ++dx) {
            const int cost = difference(pixel(after, x, y), pixel(before, x + dx, y + dy)) +
                             cost_per_pixel * (std::abs(dx) + std::abs(dy));
            if (cost < least) {
                least = cost;
                squared_length = dx * dx + dy * dy;
            }
        }
    }
    return std::sqrt(squared_length);
}

}  // namespace

double mean_motion(const Thumbnail& before, const Thumbnail& after) {
    double total = 0;
    int blocks = 0;
    for (int y = reach; y + block + reach <= Thumbnail::height; y += block) {
        for (int x = reach; x + block + reach <= Thumbnail::width; x += block) {
            total += vector_length(before, after, x, y);
            ++blocks;
        }
    }
    return total / blocks;
}

}  // namespace tutti::amp
