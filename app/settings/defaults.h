#pragma once

#include "app/settings/settings.h"
#include "app/viewer/options.h"

namespace tutti::app {

/// Fills in from the settings what the options leave open.
ViewerOptions with_defaults(ViewerOptions options, const Settings& settings);

}  // namespace tutti::app
