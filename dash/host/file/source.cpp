#include "dash/host/file/source.h"

#include "base/error.h"
#include "dash/media/demux.h"

namespace tutti::dash::host {
namespace {

using pack::Input;

/// Pictures are stored out of order, and other streams ahead of them, by less than this.
constexpr Duration run_up = 2s;
/// Once any stream is this far past a place, no other has more to come for it.
constexpr Duration worst_interleaving = 5s;

int first_sound(const Input& input) {
    for (const AVStream* stream : input.streams()) {
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) return stream->index;
    }
    input.fail("it has no sound or picture");
}

}  // namespace

Source::Source(std::filesystem::path path, std::stop_token stop)
    : path_(std::move(path)),
      input_(std::in_place, path_, Input::Access::random),
      survey_(pack::survey(*input_, std::move(stop))),
      lead_(survey_.video ? survey_.video->stream : first_sound(*input_)),
      stated_shape_(input_->streams()[static_cast<std::size_t>(lead_)]->sample_aspect_ratio) {}

void Source::visit(Duration time, const Visitor& visitor, std::stop_token stop) {
    const std::scoped_lock lock(mutex_);
    Packet packet = seek(time - run_up, stop);
    // No seek is sure to reach the very first packet of every stream, but opening the file is.
    std::optional<Input> fresh;
    if (!packet) {
        last_times_.clear();
        packet = next(fresh.emplace(path_, Input::Access::random), stop);
    }
    while (packet && visitor(packet)) packet = next(fresh ? *fresh : *input_, stop);
}

std::vector<Packet> Source::packets(int stream, Span span, std::stop_token stop) {
    PacketList found;
    const auto gather = [&](Packet& packet) {
        const Duration time = time_of(*packet);
        if (packet->stream_index != stream) return time < span.end + worst_interleaving;
        if (time >= span.end) return false;
        if (time >= span.start || !found.empty()) found.add(std::move(packet));
        return true;
    };
    visit(span.start, gather, std::move(stop));
    return found.take();
}

Duration Source::key_before(Duration time, std::stop_token stop) {
    Duration found = before_all;
    const auto look = [&](const Packet& packet) {
        if (packet->stream_index != lead_) return true;
        if (time_of(*packet) > time) return false;
        if (is_key(*packet)) found = time_of(*packet);
        return true;
    };
    for (Duration back = 0s; found == before_all; back = 4 * back + 10s) {
        visit(time - back, look, stop);
        if (back >= time) break;
    }
    return found;
}

AVRational Source::pixel_shape(const AVFrame& picture) const {
    if (stated_shape_.num > 0) return stated_shape_;
    return picture.sample_aspect_ratio.num > 0 ? picture.sample_aspect_ratio : AVRational{1, 1};
}

void Source::scan(const Visitor& visitor, std::stop_token stop) {
    // The demuxer that scans is kept, as it learns on the way where to seek.
    input_.emplace(path_, Input::Access::random);
    last_times_.clear();
    while (Packet packet = next(*input_, stop)) visitor(packet);
    input_->check_length();
}

/// Returns a packet of the lead from no later than `time`, or null if there is no such place.
/// Without an index a seek may land too late, so it backs off.
Packet Source::seek(Duration time, std::stop_token stop) {
    for (Duration back = 0s; back < time; back = 4 * back + 1s) {
        if (!input_->seek(lead_, origin() + time - back)) continue;
        last_times_.clear();
        Packet packet = next(*input_, stop);
        while (packet && packet->stream_index != lead_) packet = next(*input_, stop);
        if (packet && time_of(*packet) <= time) return packet;
    }
    return nullptr;
}

Packet Source::next(Input& input, std::stop_token stop) {
    while (Packet packet = input.next()) {
        if (stop.stop_requested()) throw Cancelled();
        if (packet->pts == AV_NOPTS_VALUE) packet->pts = packet->dts;
        // The second field of an interlaced picture may have no time of its own.
        std::int64_t& last =
            last_times_.try_emplace(packet->stream_index, AV_NOPTS_VALUE).first->second;
        if (packet->pts == AV_NOPTS_VALUE) packet->pts = last;
        last = packet->pts;
        if (packet->pts == AV_NOPTS_VALUE || packet->size == 0) continue;
        packet->pts -= origin().count();
        if (packet->dts != AV_NOPTS_VALUE) packet->dts -= origin().count();
        return packet;
    }
    return nullptr;
}

void PacketList::add(Packet packet) {
    bytes_ += static_cast<std::size_t>(packet->size);
    if (bytes_ > max_segment_bytes)
        throw Error("a segment would be larger than the limit of {} MiB", max_segment_bytes >> 20);
    packets_.push_back(std::move(packet));
}

}  // namespace tutti::dash::host
