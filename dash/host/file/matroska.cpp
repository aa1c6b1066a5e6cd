#include "dash/host/file/matroska.h"

#include <algorithm>

extern "C" {
#include <libavcodec/bsf.h>
#include <libavformat/avformat.h>
}

#include "dash/pack/check.h"
#include "dash/pack/memory_muxer.h"

namespace tutti::dash::host {
namespace {

using pack::check;

constexpr std::string_view action = "write Matroska";
/// Matroska has no negative times, and what a decoder needs first may lie before the film.
constexpr Duration clock_lead = 1h;

struct Copied {
    AVCodecID codec;
    std::string_view name;
    bool needs_header = false;
};

constexpr auto copied = std::to_array<Copied>({
    {AV_CODEC_ID_H264, "avc1", true},
    {AV_CODEC_ID_HEVC, "hvc1", true},
    {AV_CODEC_ID_AV1, "av01", true},
    {AV_CODEC_ID_VP8, "vp8"},
    {AV_CODEC_ID_VP9, "vp9"},
    {AV_CODEC_ID_MPEG4, "mp4v"},
    {AV_CODEC_ID_MPEG2VIDEO, "mp2v"},
    {AV_CODEC_ID_MPEG1VIDEO, "mp1v"},
    {AV_CODEC_ID_MSMPEG4V3, "div3"},
    {AV_CODEC_ID_THEORA, "theora", true},
    {AV_CODEC_ID_MJPEG, "mjpg"},
    {AV_CODEC_ID_PRORES, "prores"},
    {AV_CODEC_ID_FFV1, "ffv1"},
    {AV_CODEC_ID_AAC, "mp4a"},
    {AV_CODEC_ID_AAC_LATM, "mp4a"},
    {AV_CODEC_ID_MP2, "mp2"},
    {AV_CODEC_ID_MP3, "mp3"},
    {AV_CODEC_ID_AC3, "ac-3"},
    {AV_CODEC_ID_EAC3, "ec-3"},
    {AV_CODEC_ID_DTS, "dtsc"},
    {AV_CODEC_ID_TRUEHD, "mlpa"},
    {AV_CODEC_ID_OPUS, "opus", true},
    {AV_CODEC_ID_VORBIS, "vorbis", true},
    {AV_CODEC_ID_FLAC, "flac", true},
    {AV_CODEC_ID_ALAC, "alac", true},
    {AV_CODEC_ID_PCM_U8, "ipcm"},
    {AV_CODEC_ID_PCM_S16LE, "ipcm"},
    {AV_CODEC_ID_PCM_S16BE, "ipcm"},
    {AV_CODEC_ID_PCM_S24LE, "ipcm"},
    {AV_CODEC_ID_PCM_S24BE, "ipcm"},
    {AV_CODEC_ID_PCM_S32LE, "ipcm"},
    {AV_CODEC_ID_PCM_F32LE, "fpcm"},
});

/// A broadcast repeats AAC's set-up in every frame, and Matroska wants it once, in the header.
void move_aac_set_up(AVCodecParameters& codec, std::vector<Packet>& packets) {
    AVBSFContext* context = nullptr;
    check(av_bsf_alloc(av_bsf_get_by_name("aac_adtstoasc"), &context), action);
    const Handle<AVBSFContext, av_bsf_free> filter(context);
    check(avcodec_parameters_copy(context->par_in, &codec), action);
    check(av_bsf_init(context), action);
    for (Packet& packet : packets) {
        if (av_bsf_send_packet(context, packet.get()) < 0 ||
            av_bsf_receive_packet(context, packet.get()) < 0) {
            packet.reset();  // it is damaged
            continue;
        }
        std::size_t size = 0;
        const auto* set_up =
            av_packet_get_side_data(packet.get(), AV_PKT_DATA_NEW_EXTRADATA, &size);
        if (set_up == nullptr || codec.extradata_size > 0) continue;
        av_freep(&codec.extradata);
        codec.extradata =
            static_cast<std::uint8_t*>(av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE));
        codec.extradata_size = static_cast<int>(size);
        std::copy_n(set_up, size, codec.extradata);
        av_packet_free_side_data(packet.get());
    }
    std::erase(packets, nullptr);
}

/// Matroska stores no decoding times, but the muxer insists on some that make sense.
void retime(std::span<const Packet> packets, AVRational time_base) {
    std::int64_t earliest = INT64_MAX;
    for (std::size_t index = packets.size(); index-- > 0;) {
        AVPacket& packet = *packets[index];
        packet.pts = std::max<std::int64_t>(0, packet.pts + clock_lead.count());
        packet.dts = earliest = std::min(earliest, packet.pts);
        av_packet_rescale_ts(&packet, film_time_base, time_base);
    }
}

}  // namespace

std::optional<std::string> copied_codecs(const AVCodecParameters& codec) {
    const auto* known = std::ranges::find(copied, codec.codec_id, &Copied::codec);
    const bool is_described =
        codec.width > 0 || (codec.sample_rate > 0 && codec.ch_layout.nb_channels > 0);
    if (known == copied.end() || !is_described ||
        (known->needs_header && codec.extradata_size == 0))
        return std::nullopt;
    return std::string(known->name);
}

pack::CodecParameters codec_of(const AVStream& stream) {
    pack::CodecParameters codec(avcodec_parameters_alloc());
    check(avcodec_parameters_copy(codec.get(), stream.codecpar), "describe a track");
    if (stream.sample_aspect_ratio.num > 0) codec->sample_aspect_ratio = stream.sample_aspect_ratio;
    return codec;
}

pack::Rendition matroska_rendition(std::string id, std::span<const Duration> borders,
                                   std::int64_t timescale) {
    pack::Rendition rendition{.id = std::move(id),
                              .timescale = timescale,
                              .packaging = pack::Packaging::matroska,
                              .presentation_offset = to_ticks(clock_lead, timescale)};
    for (const Duration border : borders)
        rendition.borders.push_back(to_ticks(border + clock_lead, timescale));
    // A timeline that ended before the film would leave a gap.
    rendition.borders.back() = to_ticks(
        std::chrono::ceil<std::chrono::milliseconds>(borders.back()) + clock_lead, timescale);
    return rendition;
}

Bytes matroska_segment(const AVCodecParameters& codec, std::vector<Packet> packets,
                       Orientation orientation) {
    const pack::MemoryMuxer muxer = pack::memory_muxer("matroska");
    muxer->flags = AVFMT_FLAG_BITEXACT;  // and no filters that would hold packets back
    AVStream* stream = avformat_new_stream(muxer.get(), nullptr);
    check(avcodec_parameters_copy(stream->codecpar, &codec), action);
    stream->codecpar->codec_tag = 0;
    // The times allow for the encoder's delay already.
    stream->codecpar->initial_padding = 0;
    stream->sample_aspect_ratio = codec.sample_aspect_ratio;
    if (orientation != Orientation{})
        av_dict_set(&stream->metadata, orientation_tag, to_string(orientation).c_str(), 0);
    if (codec.codec_id == AV_CODEC_ID_AAC && codec.extradata_size == 0)
        move_aac_set_up(*stream->codecpar, packets);

    check(avformat_write_header(muxer.get(), nullptr), action);
    retime(packets, stream->time_base);
    for (Packet& packet : packets) {
        packet->stream_index = 0;
        check(av_write_frame(muxer.get(), packet.get()), action);
        packet.reset();
    }
    check(av_write_trailer(muxer.get()), action);
    return pack::take_bytes(*muxer);
}

}  // namespace tutti::dash::host
