#pragma once

#include "app/cli/command.h"
#include "app/commands.h"

namespace tutti::app {

/// `arguments` are without the program's name. Throws UsageError.
std::variant<Invocation, Information> parse_command_line(std::vector<std::string> arguments);

}  // namespace tutti::app
