#pragma once

#include <span>

#include "app/cli/outline.h"

namespace tutti::app {

/// A section of the man page that is a list of terms, such as "Files".
struct Topic {
    struct Entry {
        std::string term;
        std::string meaning;
    };
    std::string heading;
    std::vector<Entry> entries;
};

/// In the roff macros of man(7).
std::string man_page(const Outline& program, std::span<const Topic> topics);

}  // namespace tutti::app
