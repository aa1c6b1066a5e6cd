#pragma once

#include <span>

#include "dash/abr/ladder.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// What adaptation knows of a set's playable rungs, of which there must be some.
abr::Ladder ladder_of(std::span<const Representation* const> rungs);

}  // namespace tutti::dash
