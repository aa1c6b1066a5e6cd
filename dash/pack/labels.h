#pragma once

#include <span>

#include "dash/pack/track.h"

struct AVStream;

namespace tutti::dash::pack {

/// The language, title and roles of a sound or subtitle stream. The roles depend on its
/// `siblings`, which are all the packed streams of its kind, itself among them.
Labels labels_of(const AVStream& stream, std::span<const AVStream* const> siblings);

}  // namespace tutti::dash::pack
