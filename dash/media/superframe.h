#pragma once

#include <vector>

#include "base/bytes.h"

// A VP9 superframe (VP9 Bitstream Specification, Annex B) is up to eight frames and an index of
// their sizes. With spatial layers, it holds one picture: a frame for each layer, lowest first.

namespace tutti::dash {

inline constexpr std::size_t most_frames_in_superframe = 8;

/// Bytes without an index are one frame. Throws Error if the index lists more than there is.
std::vector<ByteView> split_superframe(ByteView bytes);

/// A lone frame needs no index. Throws Error if there are too many frames.
Bytes join_superframe(std::span<const ByteView> frames);

}  // namespace tutti::dash
