#include "dash/media/orientation.h"

#include <cstring>

namespace tutti::dash {
namespace {

/// It takes (x, y) to (ax + cy, bx + dy), and its rows begin with a b, and c d.
using Matrix = std::array<std::int32_t, 9>;

}  // namespace

Orientation orientation_of(const Matrix& matrix) {
    const double a = matrix[0], b = matrix[1], c = matrix[3], d = matrix[4];
    if (std::abs(b) > std::abs(a)) return {.transpose = true, .mirror_x = c < 0, .mirror_y = b < 0};
    return {.mirror_x = a < 0, .mirror_y = d < 0};
}

std::optional<Orientation> orientation_of(ByteView display_matrix) {
    Matrix matrix{};
    if (display_matrix.size() < sizeof matrix) return std::nullopt;
    std::memcpy(matrix.data(), display_matrix.data(), sizeof matrix);
    return orientation_of(matrix);
}

void attach(Orientation orientation, AVPacket& packet) {
    constexpr std::int32_t one = 1 << 16;
    constexpr std::int32_t depth = 1 << 30;
    const std::int32_t x = orientation.mirror_x ? -one : one;
    const std::int32_t y = orientation.mirror_y ? -one : one;
    const Matrix matrix = orientation.transpose ? Matrix{0, y, 0, x, 0, 0, 0, 0, depth}
                                                : Matrix{x, 0, 0, 0, y, 0, 0, 0, depth};
    auto* data = av_packet_new_side_data(&packet, AV_PKT_DATA_DISPLAYMATRIX, sizeof matrix);
    if (data == nullptr) throw std::bad_alloc();
    std::memcpy(data, matrix.data(), sizeof matrix);
}

std::string to_string(Orientation orientation) {
    std::string steps;
    if (orientation.transpose) steps += "transpose;";
    if (orientation.mirror_x) steps += "mirror-x;";
    if (orientation.mirror_y) steps += "mirror-y;";
    return steps;
}

Orientation parse_orientation(std::string_view text) {
    const auto has = [text](const char* step) { return text.find(step) != std::string_view::npos; };
    return {has("transpose"), has("mirror-x"), has("mirror-y")};
}

}  // namespace tutti::dash
