#pragma once

#include <memory>

#include "dash/host/origin.h"

// file ─► Source ─► PictureSupply ─► copied, or PictureReader ─► encoder ─► SegmentCache
//           │  ├──► SoundSupply ───► copied, or encoded
//           │  └──► SubtitleSupply ► WebVTT
//           └─► Outline: the length, and where the picture can be cut ─► manifest

namespace tutti::dash::host {

struct FileOptions {
    /// Smaller pictures are offered too, for those whose link cannot carry the original.
    bool ladder = true;
    /// The most that encoded segments take on the disk.
    std::uint64_t cache_bytes = 1 << 30;
};

/// False for a manifest, a lone segment or a URL. Whether any other file can be played, `open_file`
/// tells.
bool is_media_file(const std::string& path);

/// A presentation of the file, whose segments are made when they are asked for. `notify` hears of
/// tracks that are left out, and later of rungs that are dropped. Throws Error, or Cancelled.
std::shared_ptr<Origin> open_file(const std::string& path, FileOptions options, Notify notify,
                                  std::stop_token stop);

}  // namespace tutti::dash::host
