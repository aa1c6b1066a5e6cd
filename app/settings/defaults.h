#pragma once

#include "app/settings/settings.h"
#include "app/viewer/options.h"

namespace tutti::app {

/// Fills in from the settings what the options leave open.
/// Throws Error if a host would need an address from them that is none.
ViewerOptions with_defaults(ViewerOptions options, const Settings& settings);

}  // namespace tutti::app
