#pragma once

#include <array>
#include <string>

extern "C" {
#include <libavcodec/avcodec.h>
}

#include "base/bytes.h"
#include "base/handle.h"
#include "base/time.h"

namespace tutti::dash {

using Packet = Handle<AVPacket, av_packet_free>;
using Frame = Handle<AVFrame, av_frame_free>;
using CodecContext = Handle<AVCodecContext, avcodec_free_context>;

/// Past the demuxer, every timestamp is a position in the film in nanoseconds.
inline constexpr AVRational film_time_base{1, 1'000'000'000};

constexpr MediaTime film_time(std::int64_t timestamp) {
    return MediaTime{Duration{timestamp}};
}

inline ByteView bytes_of(const AVPacket& packet) {
    return {packet.data, static_cast<std::size_t>(packet.size)};
}

inline Packet packet_of(ByteView bytes) {
    Packet packet(av_packet_alloc());
    if (av_new_packet(packet.get(), static_cast<int>(bytes.size())) < 0) throw std::bad_alloc();
    std::copy(bytes.begin(), bytes.end(), packet->data);
    return packet;
}

inline std::string ffmpeg_message(int code) {
    std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
    av_strerror(code, text.data(), text.size());
    return text.data();
}

}  // namespace tutti::dash
