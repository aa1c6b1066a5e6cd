#include "dash/media/container.h"

#include <algorithm>
#include <cstring>
#include <utility>

extern "C" {
#include <libavformat/avformat.h>
}

#include "base/error.h"
#include "dash/media/orientation.h"

namespace tutti::dash {

Container::Container(ByteSource& source, Duration offset) : source_(source), offset_(offset) {
    constexpr int buffer_size = 32 * 1024;
    io_.reset(avio_alloc_context(static_cast<std::uint8_t*>(av_malloc(buffer_size)), buffer_size, 0,
                                 this, read, nullptr, reposition));
    AVFormatContext* format = avformat_alloc_context();
    format->pb = io_.get();
    // Playlist formats would open what they name, so only true containers are allowed.
    format->format_whitelist = av_strdup("mov,matroska,mpegts,aac,mp3,ac3,eac3,ogg,flac,wav");
    format->protocol_whitelist = av_strdup("none");
    const int error = avformat_open_input(&format, nullptr, nullptr, nullptr);
    format_.reset(format);
    rethrow();
    if (error < 0) throw Error("it is not MP4, WebM or MPEG-2 TS, or is damaged");

    const std::string_view name = format->iformat->name;
    is_transport_stream_ = name == "mpegts";
    is_matroska_ = name.starts_with("matroska");
    // MP4 holds whole frames, and a parser would drop them if they are encrypted.
    if (name.starts_with("mov")) format->flags |= AVFMT_FLAG_NOPARSE;
    // The others have no header to describe their streams.
    if (!name.starts_with("mov") && !is_matroska_) avformat_find_stream_info(format, nullptr);
    rethrow();
    const int subtitles = first_stream(AVMEDIA_TYPE_SUBTITLE);
    streams_ = {first_stream(AVMEDIA_TYPE_VIDEO), first_stream(AVMEDIA_TYPE_AUDIO),
                subtitles >= 0 ? subtitles : first_stream(AVMEDIA_TYPE_DATA)};
}

int Container::first_stream(AVMediaType type) const {
    for (const AVStream* stream : std::span(format_->streams, format_->nb_streams)) {
        const bool cover_art = (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
        if (stream->codecpar->codec_type == type && !cover_art) return stream->index;
    }
    return -1;
}

std::optional<Container::Sample> Container::next() {
    Packet packet(av_packet_alloc());
    while (true) {
        const int error = av_read_frame(format_.get(), packet.get());
        rethrow();
        if (error == AVERROR_EOF) return std::nullopt;
        if (error < 0) throw Error("it is damaged ({})", ffmpeg_message(error));
        // In a transport stream the flag only means a lost packet, which a decoder can conceal.
        if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0 && !is_transport_stream_)
            throw Error("it is cut short");
        if (std::ranges::count(streams_, packet->stream_index) > 0) break;
        av_packet_unref(packet.get());
    }
    const AVRational base = format_->streams[packet->stream_index]->time_base;
    const auto span = [base](std::int64_t ticks) {
        // Half the range is left for the offset.
        const Duration most = Duration::max() / 2 / std::max(1, base.num);
        return std::clamp(to_duration(ticks, std::max(1, base.den)), -most, most) * base.num;
    };
    for (std::int64_t* time : {&packet->pts, &packet->dts}) {
        if (*time != AV_NOPTS_VALUE) *time = (span(*time) + offset_).count();
    }
    packet->duration = std::clamp<Duration>(span(packet->duration), 0s, 1h).count();
    const auto kind =
        static_cast<Kind>(std::ranges::find(streams_, packet->stream_index) - streams_.begin());
    if (is_matroska_ && kind == Kind::video) complete_matroska_picture(*packet);
    return Sample{kind, std::move(packet)};
}

void Container::seek(Kind kind, MediaTime time) {
    const std::int64_t ticks =
        av_rescale_q((time - offset_).time_since_epoch().count(), film_time_base,
                     format_->streams[stream_of(kind)]->time_base);
    // There is nothing to go back to before the first key frame.
    if (av_seek_frame(format_.get(), stream_of(kind), ticks, AVSEEK_FLAG_BACKWARD) < 0 && !failure_)
        av_seek_frame(format_.get(), stream_of(kind), ticks, 0);
    rethrow();
}

/// Matroska stores no decoding times, and FFmpeg's guess is wrong until it has decoded some.
void Container::complete_matroska_picture(AVPacket& packet) const {
    const AVStream& stream = *format_->streams[packet.stream_index];
    const AVCodecDescriptor* codec = avcodec_descriptor_get(stream.codecpar->codec_id);
    if (codec != nullptr && (codec->props & AV_CODEC_PROP_REORDER) != 0 &&
        packet.pts != AV_NOPTS_VALUE)
        packet.dts = AV_NOPTS_VALUE;
    if (const AVDictionaryEntry* tag = av_dict_get(stream.metadata, orientation_tag, nullptr, 0))
        attach(parse_orientation(tag->value), packet);
}

void Container::rethrow() {
    if (failure_) std::rethrow_exception(failure_);
}

std::shared_ptr<const AVCodecParameters> Container::codec(Kind kind) const {
    const AVStream* stream = format_->streams[stream_of(kind)];
    Handle<AVCodecParameters, avcodec_parameters_free> copy(avcodec_parameters_alloc());
    avcodec_parameters_copy(copy.get(), stream->codecpar);
    if (stream->sample_aspect_ratio.num > 0)
        copy->sample_aspect_ratio = stream->sample_aspect_ratio;
    return copy;
}

int Container::read(void* self, std::uint8_t* buffer, int capacity) {
    auto& container = *static_cast<Container*>(self);
    ByteView bytes;
    try {
        if (!container.failure_) bytes = container.source_.read_at(container.position_);
    } catch (...) {
        container.failure_ = std::current_exception();
    }
    if (bytes.empty()) return AVERROR_EOF;
    const std::size_t count = std::min(bytes.size(), static_cast<std::size_t>(capacity));
    std::memcpy(buffer, bytes.data(), count);
    container.position_ += count;
    return static_cast<int>(count);
}

std::int64_t Container::reposition(void* self, std::int64_t offset, int whence) {
    auto& container = *static_cast<Container*>(self);
    if ((whence & AVSEEK_SIZE) != 0) {
        const auto size = container.source_.size();
        return size ? static_cast<std::int64_t>(*size) : AVERROR(ENOSYS);
    }
    // FFmpeg turns relative seeks into absolute ones before it calls.
    if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
    container.position_ = static_cast<std::uint64_t>(offset);
    return offset;
}

void Container::free_io(AVIOContext* io) {
    av_freep(&io->buffer);
    avio_context_free(&io);
}

void Container::close_format(AVFormatContext* format) {
    avformat_close_input(&format);
}

}  // namespace tutti::dash
