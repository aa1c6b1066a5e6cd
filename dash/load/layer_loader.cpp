#include "dash/load/layer_loader.h"

#include "dash/abr/abandon.h"
#include "dash/media/layers.h"

namespace tutti::dash {
namespace {

/// Without it, an outage would spend an attempt of every buffered segment at once.
constexpr Duration outage_pause = 1s;

struct Late : std::exception {};

}  // namespace

std::optional<Segment> LayerLoader::load(const Job& job, abr::Measurement& transfer,
                                         std::stop_token stop) {
    using enum FetchError::Cause;
    try {
        return fetch(job, transfer, stop);
    } catch (const Late&) {
        return std::nullopt;
    } catch (const FetchError& error) {
        if (error.cause() == busy || error.cause() == unreachable || error.cause() == interrupted) {
            if (!job.is_awaited) sleep_for(std::max(outage_pause, error.retry_after()), stop);
        } else if (!std::exchange(has_complained_, true)) {
            notify_(fmt::format("the picture stays smaller where a layer cannot be had: {}",
                                error.what()));
        }
        return std::nullopt;
    }
}

Segment LayerLoader::fetch(const Job& job, abr::Measurement& transfer, std::stop_token stop) {
    const Period& period = job.layer.period;
    const Representation& layer = source_.indexed(job.layer, stop);
    const auto unfit = [&layer](std::string_view reason) {
        return FetchError(FetchError::Cause::broken, fmt::format("layer {} {}", layer.id, reason));
    };
    const auto address = locate(period, layer, job.lower->start);
    if (!address) throw unfit("ends early");

    SegmentSource::Job order{{period, layer}, *address, job.lower->start, job.due};
    order.once = true;
    order.watch = [&](abr::Measurement so_far, std::optional<std::uint64_t> expected) {
        if (!job.is_awaited || !abr::is_late({so_far, expected.value_or(2 * so_far.bytes),
                                              job.due - WallClock::now()}))
            return;
        transfer += so_far;
        throw Late();
    };
    SegmentSource::Download download = source_.load(order, stop);
    transfer += download.transfer;
    for (const Packet& packet : download.media.video.packets) decrypt(*packet, job.keys);
    if (!fits_onto(*job.lower, download.media.video)) throw unfit("does not match the one below");
    return with_layer(job.lower, std::move(download.media.video));
}

}  // namespace tutti::dash
