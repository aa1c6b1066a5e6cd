#pragma once

#include <string>
#include <variant>
#include <vector>

#include "app/commands.h"

namespace tutti::app {

/// The answer to --help or --version.
struct Information {
    std::string text;
};

class UsageError : public Error {
public:
    using Error::Error;
};

/// `arguments` are without the program's name. Throws UsageError.
std::variant<Invocation, Information> parse_command_line(std::vector<std::string> arguments);

}  // namespace tutti::app
