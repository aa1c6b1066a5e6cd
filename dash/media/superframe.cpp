#include "dash/media/superframe.h"

#include "base/error.h"

namespace tutti::dash {
namespace {

// The index begins and ends with the byte 110wwnnn: sizes are w + 1 bytes wide, for n + 1 frames.
constexpr std::uint8_t marker_mask = 0b1110'0000;
constexpr std::uint8_t marker_bits = 0b1100'0000;

}  // namespace

std::vector<ByteView> split_superframe(ByteView bytes) {
    if (bytes.empty() || (bytes.back() & marker_mask) != marker_bits) return {bytes};
    const std::size_t width = (bytes.back() >> 3 & 3U) + 1;
    const std::size_t count = (bytes.back() & 7U) + 1;
    const std::size_t index_size = 2 + width * count;
    if (bytes.size() < index_size || bytes.last(index_size).front() != bytes.back()) return {bytes};

    ByteReader sizes(bytes.last(index_size - 1));
    ByteReader data(bytes.first(bytes.size() - index_size));
    std::vector<ByteView> frames(count);
    for (ByteView& frame : frames) {
        std::size_t size = 0;
        for (std::size_t byte = 0; byte < width; ++byte)
            size |= sizes.read<std::size_t>(1) << 8 * byte;
        frame = data.take(size);
    }
    if (!data.good()) throw Error("a VP9 superframe is shorter than its index says");
    return frames;
}

Bytes join_superframe(std::span<const ByteView> frames) {
    if (frames.size() > most_frames_in_superframe)
        throw Error("a picture has more than {} VP9 frames", most_frames_in_superframe);
    Bytes bytes;
    for (const ByteView frame : frames) bytes.insert(bytes.end(), frame.begin(), frame.end());
    if (frames.size() < 2) return bytes;

    constexpr std::size_t width = 4;
    const auto marker =
        static_cast<std::uint8_t>(marker_bits | (width - 1) << 3 | (frames.size() - 1));
    bytes.push_back(marker);
    for (const ByteView frame : frames) {
        for (std::size_t byte = 0; byte < width; ++byte)
            bytes.push_back(static_cast<std::uint8_t>(frame.size() >> 8 * byte));
    }
    bytes.push_back(marker);
    return bytes;
}

}  // namespace tutti::dash
