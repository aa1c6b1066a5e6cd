#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <thread>

#include "app/viewer/thumbnail_sheet.h"
#include "dash/manifest/tiles.h"
#include "dash/stream.h"

namespace tutti::app {

/// The small pictures that a stream offers for a seek bar. All methods are thread-safe.
class Thumbnails {
public:
    explicit Thumbnails(const dash::Stream& stream) : stream_(stream) {}

    /// Never waits: it is null until the tile has been fetched and decoded in the background. A
    /// tile keeps its address for as long as it is cached.
    std::shared_ptr<const Thumbnail> at(MediaTime time);

private:
    struct Wanted {
        std::shared_ptr<const dash::Manifest> manifest;  // keeps the tile's pointers valid
        dash::Tile tile;
    };
    struct Sheet {
        dash::Resource source;
        ThumbnailSheet tiles;  // none if it could not be had
        WallTime retry_at = WallTime::max();
    };

    void work(std::stop_token stop);
    // These need the lock held.
    const Sheet* touch(const dash::Resource& source);
    void keep(Sheet sheet);

    const dash::Stream& stream_;

    std::mutex mutex_;  // guards all below
    std::condition_variable_any asked_;
    std::optional<Wanted> wanted_;  // only the last, as the pointer has left the others behind
    std::list<Sheet> sheets_;       // the last used first
    std::jthread thread_;           // from the first use on
};

}  // namespace tutti::app
