#pragma once

#include "dash/host/library.h"
#include "sync/share/swarm.h"

// Joins the DASH layer, which speaks of hosted URLs, to the swarm, which speaks of chunks.

namespace tutti::app {

/// On a friend's side. Throws what a Fetcher does, or SourceLost if the host can supply no more.
dash::Response fetch_from_swarm(sync::share::Swarm& swarm, const dash::Request& request,
                                const std::stop_token& stop);

/// On the host's side. Why something cannot be read is told to the host alone, as it may name a
/// path.
sync::share::Supplier::Read reader_of(const dash::host::Library& library, Notify notify);

}  // namespace tutti::app
