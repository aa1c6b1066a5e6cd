#pragma once

#include <span>

#include "dash/media/orientation.h"
#include "dash/pack/encoder.h"
#include "dash/pack/track.h"

struct AVStream;

// Picture and sound are served as small Matroska files. Unlike MP4, that holds nearly every codec
// that people's films use, and a segment that describes itself can be made without any other.

namespace tutti::dash::host {

/// The @codecs of a track that can be copied into segments; none if it must be encoded.
std::optional<std::string> copied_codecs(const AVCodecParameters& codec);

/// With the container's word on the shape of the pixels.
pack::CodecParameters codec_of(const AVStream& stream);

/// A rendition of such segments, which begin and end at these times of the film.
pack::Rendition matroska_rendition(std::string id, std::span<const Duration> borders,
                                   std::int64_t timescale);

/// The same packets always give the same bytes. They are in decoding order, and timed in
/// `film_time_base`. Throws Error.
Bytes matroska_segment(const AVCodecParameters& codec, std::vector<Packet> packets,
                       Orientation orientation = {});

}  // namespace tutti::dash::host
