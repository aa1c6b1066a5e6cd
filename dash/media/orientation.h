#pragma once

#include <optional>
#include <string>

#include "dash/media/ffmpeg.h"

namespace tutti::dash {

/// How a stored picture is set upright: first transposed, then mirrored.
struct Orientation {
    bool transpose = false;
    bool mirror_x = false;
    bool mirror_y = false;

    bool operator==(const Orientation&) const = default;
};

/// From a display matrix (ISO/IEC 14496-12, 6.2.2), to the nearest quarter turn.
Orientation orientation_of(const std::array<std::int32_t, 9>& matrix);
/// From FFmpeg's side data with such a matrix. None if the bytes are too few.
std::optional<Orientation> orientation_of(ByteView display_matrix);
/// Adds such side data, which a decoder passes on to the packet's picture.
void attach(Orientation orientation, AVPacket& packet);

/// FFmpeg 5 neither writes nor reads a rotation in Matroska, so a tag of the track carries it.
inline constexpr const char* orientation_tag = "ORIENTATION";
std::string to_string(Orientation orientation);
Orientation parse_orientation(std::string_view text);

}  // namespace tutti::dash
