#pragma once

#include <stop_token>

#include "dash/pack/track.h"

namespace tutti::dash::host {

/// Makes the segments of one track of a file, in any order. Both methods are thread-safe.
class Supply {
public:
    virtual ~Supply() = default;

    /// What the manifest lists now.
    virtual pack::Track offer() const = 0;
    /// Of a rendition that has been on offer. Segments count from 0. Throws Error, or Cancelled.
    virtual Bytes segment(const std::string& id, std::size_t index, std::stop_token stop) = 0;
};

}  // namespace tutti::dash::host
