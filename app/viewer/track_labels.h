#pragma once

#include <span>

#include "dash/abr/ladder.h"
#include "dash/manifest/manifest.h"

namespace tutti::app {

/// One for each set, such as "German, commentary". Those that would be alike are numbered.
std::vector<std::string> track_labels(std::span<const dash::AdaptationSet* const> sets,
                                      dash::Kind kind);

/// Such as "720p", with the bit rate where the height does not tell the level from the others.
std::string quality_label(const dash::abr::Level& level, const dash::abr::Ladder& ladder);

}  // namespace tutti::app
