#pragma once

#include <filesystem>
#include <stop_token>

#include "base/error.h"
#include "dash/pack/track.h"

// file ─► Input ─► StreamDecoder ─► PictureTrack ─► SegmentWriter ─► Destination
//           │            └────────► SoundTrack ───► SegmentWriter ─►     ▲
//           └─────────────────────► SubtitleTrack ─────────────────►  manifest

namespace tutti::dash::pack {

struct Request {
    std::filesystem::path input;
    std::filesystem::path folder;
    /// VP9 in three spatial layers, rather than a ladder of H.264.
    bool layered = false;
    /// A film that is already in the folder may go.
    bool replace = false;
};

/// Is told, very often, which share of the work is done.
using Progress = std::function<void(double share)>;

/// Turns a media file into a presentation, and returns its tracks. `notify` hears of what is left
/// out. Throws Error, or Cancelled, and then the folder is as it was.
std::vector<Track> pack(const Request& request, const Progress& progress, const Notify& notify,
                        std::stop_token stop);

}  // namespace tutti::dash::pack
