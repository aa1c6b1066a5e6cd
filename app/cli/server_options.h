#pragma once

#include "app/cli/command.h"
#include "app/serve.h"

namespace tutti::app {

inline constexpr const char* serve_help = "Introduce viewers to each other, and serve streams";

void add_options(Command& command, Serve& settings);

}  // namespace tutti::app
