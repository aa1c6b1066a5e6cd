#pragma once

#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// What can be played at one moment.
struct Extent {
    bool live = false;
    MediaTime first;
    /// The film's end. When live, as close to the edge as playback can stay without stalling.
    MediaTime last = forever;
    /// Where a new viewer begins.
    MediaTime entry;
};

/// `edge` is the position that a live encoder has reached, by the clock.
Extent extent_of(const Manifest& manifest, MediaTime edge);

/// By the manifest, and at most a minute.
Duration longest_segment(const Representation& representation);

/// How long before its end a live segment may be asked for.
Duration early_availability(const Representation& representation);

/// Keeps positions valid across a refresh. A packager that turns a live manifest into a static one
/// may restate where its periods start.
void align_to(const Manifest& previous, Manifest& next);

}  // namespace tutti::dash
