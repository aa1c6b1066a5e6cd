#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "base/bytes.h"
#include "dash/manifest/manifest.h"

// As much of the ISO base media file format (ISO/IEC 14496-12) as it takes to find segments.

namespace tutti::dash {

struct BoxHeader {
    std::string_view type;
    std::uint64_t size = 0;  // with the header
    std::size_t header_size = 0;
};

/// None if the bytes are too few, or no box of a stated size begins there.
std::optional<BoxHeader> read_box_header(ByteView bytes);

struct Box {
    std::string_view type;
    ByteView content;
};

/// The boxes that are complete at the start of the bytes.
std::vector<Box> whole_boxes(ByteView bytes);

/// How many of the first bytes form complete movie fragments, each up to the end of its mdat.
std::size_t whole_fragments(ByteView bytes);

}  // namespace tutti::dash
