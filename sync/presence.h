#pragma once

#include <cstdint>

namespace tutti::sync {

/// How a viewer is doing, as friends are shown it.
enum class Presence : std::uint8_t {
    in_sync,
    catching_up,
    buffering,
    away,  // has stepped out, cannot play the film, or has fallen silent
};

}  // namespace tutti::sync
