#include "dash/host/file/encoded_rung.h"

#include <future>
#include <utility>

#include <sys/resource.h>
#include <unistd.h>

#include "dash/host/file/matroska.h"
#include "dash/pack/ladder.h"
#include "dash/pack/picture_encoder.h"
#include "dash/pack/segment_writer.h"

namespace tutti::dash::host {
namespace {

/// Every segment has a new encoder, and each of those may overdraw its budget by this much.
constexpr Duration burst = 500ms;
constexpr int niceness = 10;

/// In a thread of its own, as a priority cannot be raised again. The codecs' threads inherit it.
Bytes in_background(const std::function<Bytes()>& work) {
    const auto niced = [&work] {
        setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), niceness);
        return work();
    };
    return std::async(std::launch::async, niced).get();
}

}  // namespace

/// One segment is encoded at a time, which bounds the memory and lets those who ask for the same
/// one find it in the cache. The time counts against the pace even if the asker gives up.
class EncodedRung::Turn {
public:
    Turn(EncodedRung& rung, std::stop_token stop) : rung_(rung) {
        std::unique_lock lock(rung.mutex_);
        if (!rung.freed_.wait(lock, std::move(stop), [&rung] { return !rung.is_busy_; }))
            throw Cancelled();
        rung.is_busy_ = true;
        began_ = WallClock::now();
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;

    ~Turn() {
        const std::scoped_lock lock(rung_.mutex_);
        if (film_) rung_.pace_.add(WallClock::now() - began_, *film_);
        rung_.is_busy_ = false;
        rung_.freed_.notify_all();
    }

    void spend_on(Duration film) { film_ = film; }

private:
    EncodedRung& rung_;
    WallTime began_;
    std::optional<Duration> film_;
};

std::int64_t EncodedRung::bandwidth(const pack::PictureFormat& format) {
    return pack::bit_budget(format) * ((pack::segment_length + burst) / 1ms) /
           (pack::segment_length / 1ms);
}

Bytes EncodedRung::segment(const std::string& name, const std::function<Cut()>& find_cut,
                           std::stop_token stop) {
    if (auto kept = cache_.find(name)) return std::move(*kept);
    Turn turn(*this, stop);
    if (auto kept = cache_.find(name)) return std::move(*kept);
    Cut cut = find_cut();
    cut.span.start = std::max<Duration>(cut.span.start, 0s);
    turn.spend_on(std::min(cut.span.end, end_) - cut.span.start);
    Bytes bytes = in_background([&] { return encode(cut, stop); });
    try {
        cache_.store(name, bytes);
    } catch (const Error& error) {
        const std::scoped_lock lock(mutex_);
        if (!std::exchange(has_cache_failed_, true)) cache_failure_ = error.what();
    }
    return bytes;
}

std::optional<std::string> EncodedRung::poll_cache_failure() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(cache_failure_, std::nullopt);
}

bool EncodedRung::has_fallen_behind() {
    const std::scoped_lock lock(mutex_);
    return pace_.is_too_slow() && std::exchange(pace_, {}).is_too_slow();
}

Bytes EncodedRung::encode(const Cut& cut, std::stop_token stop) {
    const auto encoder = pack::h264_ladder({format_}, burst);
    std::vector<Packet> packets;
    const auto keep = [&packets](std::size_t /*rung*/, Packet packet) {
        av_packet_rescale_ts(packet.get(), pack::picture_time_base, film_time_base);
        packets.push_back(std::move(packet));
    };
    bool is_first = true;
    const auto encode_upright = [&](Frame pixels) {
        const pack::Picture picture{
            .pixels = *pixels,
            .time = av_rescale_q(pixels->pts, film_time_base, pack::picture_time_base),
            .begins_segment = std::exchange(is_first, false)};
        encoder->encode(&picture, keep);
    };
    pack::PictureConverter converter(source_.video()->orientation, format_);
    const auto convert = [&](Frame picture) {
        picture->sample_aspect_ratio = source_.pixel_shape(*picture);
        converter.convert(std::move(picture), encode_upright);
    };

    reader_.read(cut.span, convert, std::move(stop));
    if (cut.ends_at_key) reader_.close();
    converter.convert(nullptr, encode_upright);
    encoder->encode(nullptr, keep);
    if (packets.empty()) throw Error("no picture can be decoded there");
    return matroska_segment(*encoder->parameters(0), std::move(packets));
}

}  // namespace tutti::dash::host
