#include "dash/manifest/tiles.h"

#include <algorithm>

#include "base/error.h"
#include "dash/manifest/locate.h"

namespace tutti::dash {
namespace {

const Representation* thumbnails_of(const Period& period) {
    const auto misfit = [](const Representation& sheets) {
        constexpr int ideal_width = 256;
        return std::abs(sheets.width / sheets.tiling->columns - ideal_width);
    };
    const Representation* best = nullptr;
    for (const AdaptationSet& set : period.sets) {
        for (const Representation& sheets : set.representations) {
            const bool is_usable =
                sheets.tiling && !sheets.protection.encrypted &&
                (sheets.mime_type == "image/jpeg" || sheets.mime_type == "image/png");
            if (is_usable && (best == nullptr || misfit(sheets) < misfit(*best))) best = &sheets;
        }
    }
    return best;
}

std::optional<SegmentAddress> sheet_at(const Period& period, const Representation& sheets,
                                       MediaTime time) {
    try {
        return locate(period, sheets, time);
    } catch (const Error&) {
        return std::nullopt;  // a broken template, with which the film plays just as well
    }
}

}  // namespace

std::optional<Tile> tile_at(const Manifest& manifest, MediaTime time) {
    constexpr Duration rounding = 10ms;
    // The very end of a seek bar shows the last tile.
    time = std::min(time, manifest.end() - rounding);
    const Period* period = period_at(manifest, time);
    const Representation* sheets = period != nullptr ? thumbnails_of(*period) : nullptr;
    const auto address = sheets != nullptr ? sheet_at(*period, *sheets, time) : std::nullopt;
    if (!address || address->start > time + rounding) return std::nullopt;

    const std::int64_t count = std::int64_t{sheets->tiling->columns} * sheets->tiling->rows;
    const Duration each = std::max<Duration>(1ns, (address->end - address->start) / count);
    const auto index = std::clamp<std::int64_t>((time - address->start) / each, 0, count - 1);
    return Tile{period, sheets, address->resource, static_cast<std::size_t>(index)};
}

}  // namespace tutti::dash
