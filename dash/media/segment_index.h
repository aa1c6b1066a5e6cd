#pragma once

#include <functional>
#include <optional>

#include "base/bytes.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// A part of one file. It is shorter than asked for, or empty, where the file ends.
using ReadRange = std::function<Bytes(std::uint64_t offset, std::uint64_t size)>;

/// Turns a single MP4 file into a list of byte ranges, by its sidx boxes, nested or chained. None
/// if it is no MP4 or has no index that covers it. Throws Error if the index is damaged.
std::optional<Addressing> read_segment_index(const Addressing& single_file, const ReadRange& read);

}  // namespace tutti::dash
