#pragma once

#include <cstdio>
#include <string>

#include "base/text.h"

namespace tutti::app {

/// A message for the user, on standard error. It may quote anything: it stays one line of text.
inline void tell(const std::string& message) {
    std::fputs(("tutti: " + printable(message) + "\n").c_str(), stderr);
}

/// A result, on standard output.
inline void print_line(const std::string& line) {
    std::puts(line.c_str());
    std::fflush(stdout);
}

}  // namespace tutti::app
