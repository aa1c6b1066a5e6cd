#pragma once

#include "dash/stream_options.h"

namespace tutti::dash {

/// Returns the manifest, having told what of it will not be played. Throws Error if it cannot be
/// played, or not with these options.
Manifest admitted(Manifest manifest, const StreamOptions& options, const Notify& notify);

}  // namespace tutti::dash
