#pragma once

#include <vector>

#include "dash/pack/picture.h"

// The sizes and bit rates that a film is offered in, smallest first. None is larger than the
// source in either direction.

namespace tutti::dash::pack {

/// The source's own size, and the usual ones that are well below it. Throws Error if it is too
/// small to encode.
std::vector<PictureFormat> plan_ladder(const PictureFormat& source);

/// A quarter, a half and all of the source's size. Throws Error if it is too small for that.
std::vector<PictureFormat> plan_layers(const PictureFormat& source);

/// What a busy scene needs to look good, in bit/s.
std::int64_t bit_budget(const PictureFormat& format);

}  // namespace tutti::dash::pack
