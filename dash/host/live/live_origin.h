#pragma once

#include <memory>

#include "dash/host/origin.h"

//  a thread for each source         one thread, driven by the clock           any thread
// Source ─► Capture ─► Inbox ─► Broadcast ─► PictureRungs ─► Segmenter ─► SegmentWindow ─► read
//              ▲                    └──────► SoundRung ────► Segmenter ─────────┘
//         SourceClock

namespace tutti::dash::host {

struct LiveOptions {
    /// `camera`, `/dev/video0`, `screen`, `:1`, `-`, a FIFO, a file, or `FORMAT:NAME`.
    std::string source;
    /// Named in the same way. If given, it replaces the source's own sound.
    std::string sound;
    /// How far back a viewer can go. It is raised to what the live delay needs.
    Duration window = 60s;
};

/// Waits for the source's first picture, and then encodes until the source ends or the origin is
/// destroyed. `stop` cancels that wait, and has no effect later. Throws Error, or Cancelled.
///
/// For the first four seconds a read of the manifest waits, so that the first viewer begins as far
/// from the edge as any other.
std::shared_ptr<Origin> open_live(LiveOptions options, Notify notify, std::stop_token stop);

}  // namespace tutti::dash::host
