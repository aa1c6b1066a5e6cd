#include "app/viewer/thumbnails.h"

#include <algorithm>

namespace tutti::app {
namespace {

constexpr std::size_t most_image_bytes = std::size_t{16} << 20;
constexpr std::size_t most_cached_bytes = std::size_t{48} << 20;
constexpr std::size_t most_cached_sheets = 256;
/// The network may come back, and a live stream's newest sheet may still be in the making.
constexpr Duration retry_pause = 10s;

/// Names a sheet across the manifests of a live stream.
dash::Resource source_of(const dash::Tile& tile) {
    return {dash::resolve(tile.representation->base_urls.front(), tile.sheet.url),
            tile.sheet.range};
}

ThumbnailSheet load(const dash::Tile& tile, dash::Connection& connection, std::stop_token stop) {
    const dash::Rung rung{*tile.period, *tile.representation};
    Bytes image;
    connection.attempt_each_base(rung, [&] {
        dash::Request request = connection.request(rung, tile.sheet);
        request.max_bytes = most_image_bytes;
        image = connection.get(std::move(request), stop).body;
    });
    return cut_sheet(image, tile.representation->tiling->columns,
                     tile.representation->tiling->rows);
}

std::size_t bytes_of(const ThumbnailSheet& tiles) {
    return tiles.empty() ? 0 : tiles.size() * (sizeof(Thumbnail) + tiles.front()->rgba.size());
}

}  // namespace

std::shared_ptr<const Thumbnail> Thumbnails::at(MediaTime time) {
    auto manifest = stream_.manifest();
    auto tile = dash::tile_at(*manifest, time);
    if (!tile) return nullptr;

    const std::scoped_lock lock(mutex_);
    if (const Sheet* sheet = touch(source_of(*tile)))
        return tile->index < sheet->tiles.size() ? sheet->tiles[tile->index] : nullptr;
    wanted_ = Wanted{std::move(manifest), std::move(*tile)};
    if (!thread_.joinable()) thread_ = std::jthread([this](std::stop_token stop) { work(stop); });
    asked_.notify_one();
    return nullptr;
}

void Thumbnails::work(std::stop_token stop) {
    std::atomic<std::uint64_t> downloaded = 0;
    dash::Connection connection(stream_.network(), {}, downloaded, {});
    std::unique_lock lock(mutex_);
    while (asked_.wait(lock, stop, [this] { return wanted_.has_value(); }) &&
           !stop.stop_requested()) {
        const Wanted wanted = *std::exchange(wanted_, std::nullopt);
        Sheet sheet{source_of(wanted.tile)};
        if (touch(sheet.source) != nullptr) continue;  // it was asked for again while it loaded
        lock.unlock();
        try {
            sheet.tiles = load(wanted.tile, connection, stop);
        } catch (const std::exception&) {
            sheet.retry_at = WallClock::now() + retry_pause;  // the seek bar does without
        }
        lock.lock();
        keep(std::move(sheet));
    }
}

/// Null if the sheet has to be loaded.
const Thumbnails::Sheet* Thumbnails::touch(const dash::Resource& source) {
    sheets_.remove_if([now = WallClock::now()](const Sheet& each) { return each.retry_at <= now; });
    const auto sheet = std::ranges::find(sheets_, source, &Sheet::source);
    if (sheet == sheets_.end()) return nullptr;
    sheets_.splice(sheets_.begin(), sheets_, sheet);
    return &*sheet;
}

void Thumbnails::keep(Sheet sheet) {
    sheets_.push_front(std::move(sheet));
    std::size_t bytes = 0;
    for (const Sheet& each : sheets_) bytes += bytes_of(each.tiles);
    while (sheets_.size() > most_cached_sheets ||
           (bytes > most_cached_bytes && sheets_.size() > 1)) {
        bytes -= bytes_of(sheets_.back().tiles);
        sheets_.pop_back();
    }
}

}  // namespace tutti::app
