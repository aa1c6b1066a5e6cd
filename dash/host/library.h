#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "dash/host/file/segment_cache.h"
#include "dash/host/origin.h"

namespace tutti::dash::host {

/// The presentations that this machine supplies, each below a hosted URL of its own. All methods
/// are thread-safe.
class Library {
public:
    /// Returns the URL of its manifest.
    std::string add(std::shared_ptr<Origin> origin);

    /// Takes a URL that add() returned. No other film will have it.
    void remove(const std::string& url);

    /// For all its files.
    const std::shared_ptr<SegmentCache>& cache() const { return cache_; }

    /// Fit for NetworkOptions::hosted. Throws what Origin::read does.
    Response get(const Request& request, std::stop_token stop) const;
    void report_uplink(double busy) const;

private:
    std::vector<std::shared_ptr<Origin>> origins() const;

    const std::shared_ptr<SegmentCache> cache_ = std::make_shared<SegmentCache>();
    mutable std::mutex mutex_;
    std::vector<std::shared_ptr<Origin>> origins_;  // guarded by mutex_; null once removed
};

}  // namespace tutti::dash::host
