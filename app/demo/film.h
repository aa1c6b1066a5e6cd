#pragma once

#include <filesystem>

#include "base/time.h"
#include "player/window/geometry.h"

namespace tutti::app {

/// Encodes the demo's scene as a DASH presentation. Throws Error.
void write_demo_film(const std::filesystem::path& manifest, player::Size size, Duration length);

}  // namespace tutti::app
