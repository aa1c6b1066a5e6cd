#pragma once

#include <stop_token>
#include <string>

#include "dash/abr/throughput.h"
#include "dash/live/origin_clock.h"

namespace tutti::dash {

/// A manifest that has been fetched and read.
struct Presentation {
    Manifest manifest;
    OriginClock clock;                   // if it is live
    abr::ThroughputEstimate throughput;  // from the manifest's own download
    std::uint64_t bytes = 0;
    /// Supplies the segments of a plain file, in place of NetworkOptions::hosted.
    std::function<Response(const Request&, std::stop_token)> supply;
};

/// `source` is a URL or a path. Throws Error, or Cancelled.
Presentation open_presentation(const std::string& source, const NetworkOptions& network,
                               std::stop_token stop);

/// The manifest alone. If it is a local file, nothing is asked of the network.
Manifest inspect_manifest(const std::string& source, const NetworkOptions& network,
                          std::stop_token stop);

/// Parses a fetched manifest, and fetches what it links to.
Manifest read_manifest(const Response& response, Fetcher& fetcher, std::stop_token stop);

/// Equal for copies of one presentation, wherever they are hosted.
std::uint64_t fingerprint(const Manifest& manifest);

}  // namespace tutti::dash
