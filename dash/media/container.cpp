#include "dash/media/container.h"

#include <algorithm>
#include <cstring>

extern "C" {
#include <libavformat/avformat.h>
}

#include "base/error.h"

namespace tutti::dash {

Container::Container(ByteSource& source, Duration offset) : source_(source), offset_(offset) {
    constexpr int buffer_size = 32 * 1024;
    io_.reset(avio_alloc_context(static_cast<std::uint8_t*>(av_malloc(buffer_size)), buffer_size, 0,
                                 this, read, nullptr, seek));
    AVFormatContext* format = avformat_alloc_context();
    format->pb = io_.get();
    // Playlist formats would open what they name, so only true containers are allowed.
    format->format_whitelist = av_strdup("mov,matroska,mpegts,aac,mp3,ac3,eac3,ogg,flac,wav");
    format->protocol_whitelist = av_strdup("none");
    if (const int error = avformat_open_input(&format, nullptr, nullptr, nullptr); error < 0) {
        throw Error("it is not MP4, WebM or MPEG-2 TS, or is damaged");
    }
    format_.reset(format);
    // A transport stream has no header to describe its streams.
    if ((format->ctx_flags & AVFMTCTX_NOHEADER) != 0 ||
        std::strcmp(format->iformat->name, "mpegts") == 0) {
        avformat_find_stream_info(format, nullptr);
    }
    video_stream_ = first_stream(AVMEDIA_TYPE_VIDEO);
    audio_stream_ = first_stream(AVMEDIA_TYPE_AUDIO);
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
        if (error == AVERROR_EOF) return std::nullopt;
        if (error < 0) throw Error("it is damaged ({})", ffmpeg_message(error));
        if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0) throw Error("it is cut short");
        if (packet->stream_index == video_stream_ || packet->stream_index == audio_stream_) break;
        av_packet_unref(packet.get());
    }
    const AVRational base = format_->streams[packet->stream_index]->time_base;
    const auto span = [base](std::int64_t ticks) {
        return to_duration(ticks, std::max(1, base.den)) * base.num;
    };
    for (std::int64_t* time : {&packet->pts, &packet->dts}) {
        if (*time != AV_NOPTS_VALUE) *time = (span(*time) + offset_).count();
    }
    packet->duration = std::clamp<Duration>(span(packet->duration), 0s, 1h).count();
    const Kind kind = packet->stream_index == video_stream_ ? Kind::video : Kind::audio;
    return Sample{kind, std::move(packet)};
}

std::shared_ptr<const AVCodecParameters> Container::codec(Kind kind) const {
    const AVStream* stream = format_->streams[kind == Kind::video ? video_stream_ : audio_stream_];
    Handle<AVCodecParameters, avcodec_parameters_free> copy(avcodec_parameters_alloc());
    avcodec_parameters_copy(copy.get(), stream->codecpar);
    if (stream->sample_aspect_ratio.num > 0)
        copy->sample_aspect_ratio = stream->sample_aspect_ratio;
    return copy;
}

int Container::read(void* self, std::uint8_t* buffer, int capacity) {
    auto& container = *static_cast<Container*>(self);
    const ByteView bytes = container.source_.read_at(container.position_);
    if (bytes.empty()) return AVERROR_EOF;
    const std::size_t count = std::min(bytes.size(), static_cast<std::size_t>(capacity));
    std::memcpy(buffer, bytes.data(), count);
    container.position_ += count;
    return static_cast<int>(count);
}

std::int64_t Container::seek(void* self, std::int64_t offset, int whence) {
    auto& container = *static_cast<Container*>(self);
    if ((whence & AVSEEK_SIZE) != 0) return static_cast<std::int64_t>(container.source_.size());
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
