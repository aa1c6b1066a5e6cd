#pragma once

#include <filesystem>
#include <stop_token>

#include "base/time.h"
#include "player/window/geometry.h"

namespace tutti::app {

/// Encodes the demo's scene as a DASH presentation. Throws Error or Cancelled.
void write_demo_film(const std::filesystem::path& manifest, player::Size size, Duration length,
                     const std::stop_token& stop);

}  // namespace tutti::app
