#pragma once

#include "dash/host/library.h"

// From what a user names to what a room can play.

namespace tutti::app {

inline constexpr std::size_t most_title_bytes = 200;

/// A film, as it is named to a room.
struct Source {
    std::string url;
    std::string title;
};

/// `typed` is a URL or a path.
Source source_of(const std::string& typed);

/// Puts a local file or a packed film into the library, and returns its hosted URL. A URL on the
/// web stays as it is. Throws Error, or Cancelled.
std::string publish(const std::string& url, dash::host::Library& library, const Notify& notify,
                    const std::stop_token& stop);

}  // namespace tutti::app
