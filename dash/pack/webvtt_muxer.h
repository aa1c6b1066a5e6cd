#pragma once

#include <span>

#include "base/bytes.h"
#include "dash/pack/cue.h"

// WebVTT in fragmented MP4 (ISO/IEC 14496-30), which FFmpeg cannot write. A plain .vtt file would
// be simpler, but FFmpeg, and so mpv, refuses the whole of a local manifest that names one.

namespace tutti::dash::pack {

inline constexpr std::int64_t webvtt_timescale = 1000;

Bytes webvtt_initialization();

/// The segment with what the cues show from `start` to `end`. Numbers begin at 1.
Bytes webvtt_segment(std::span<const Cue> cues, std::chrono::milliseconds start,
                     std::chrono::milliseconds end, std::uint32_t number);

}  // namespace tutti::dash::pack
