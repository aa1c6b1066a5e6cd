#pragma once

#include <string_view>

#include "dash/manifest/manifest.h"

// What the names in a @codecs attribute (RFC 6381) stand for.

namespace tutti::dash {

/// Kind::other for a name that is unknown.
Kind kind_of_codec(std::string_view codec);

/// False only if a codec of this kind is known and this FFmpeg cannot decode it. Unknown names get
/// the benefit of the doubt, since the segments decide.
bool may_decode(std::string_view codecs, Kind kind);

/// The codecs whose layers Tutti knows: it joins those of VP9, and cannot decode those of SVC.
enum class Layering { vp9, svc, other };
Layering layering_of(const Representation& layer);

}  // namespace tutti::dash
