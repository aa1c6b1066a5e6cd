#pragma once

#include <memory>
#include <vector>

#include "base/bytes.h"

namespace tutti::app {

struct Thumbnail {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> rgba;
};

/// The tiles of one image, row by row.
using ThumbnailSheet = std::vector<std::shared_ptr<const Thumbnail>>;

/// Decodes a JPEG or PNG image and cuts it up. Large tiles are scaled down. Throws Error.
ThumbnailSheet cut_sheet(ByteView image, int columns, int rows);

}  // namespace tutti::app
