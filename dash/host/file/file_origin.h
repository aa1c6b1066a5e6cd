#pragma once

#include <memory>

#include "dash/host/file/segment_cache.h"
#include "dash/host/origin.h"

// file ─► Source ─► PictureSupply ─► copied, or PictureReader ─► encoder ─► SegmentCache
//           │  ├──► SoundSupply ───► copied, or encoded
//           │  └──► SubtitleSupply ► WebVTT
//           └─► Outline: the length, and where the picture can be cut ─► manifest

namespace tutti::dash::host {

struct FileOptions {
    /// Smaller pictures are offered too, for those whose link cannot carry the original.
    bool ladder = true;
    /// Films that share one also share its bound.
    std::shared_ptr<SegmentCache> cache = std::make_shared<SegmentCache>();
};

/// False for a manifest, a lone segment or a URL. Whether any other file can be played, `open_file`
/// tells.
bool is_media_file(const std::string& path);

/// A presentation of the file, whose segments are made when they are asked for. `notify` hears of
/// tracks that are left out, and later of rungs that are dropped. Throws Error, or Cancelled.
std::shared_ptr<Origin> open_file(const std::string& path, const FileOptions& options,
                                  Notify notify, std::stop_token stop);

}  // namespace tutti::dash::host
