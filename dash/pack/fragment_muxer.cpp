#include "dash/pack/fragment_muxer.h"

extern "C" {
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
}

#include "dash/media/boxes.h"
#include "dash/pack/check.h"

namespace tutti::dash::pack {
namespace {

constexpr std::string_view action = "write MP4";

/// Empty if there is no such box after the first `skipped` bytes.
ByteView child(ByteView parent, std::string_view type, std::size_t skipped = 0) {
    for (const Box& box : whole_boxes(parent.subspan(std::min(skipped, parent.size())))) {
        if (box.type == type) return box.content;
    }
    return {};
}

}  // namespace

FragmentMuxer::FragmentMuxer(const AVCodecParameters& codec, AVRational time_base)
    : time_base_(time_base), muxer_(memory_muxer("mp4")) {
    AVFormatContext* muxer = muxer_.get();
    // The filter that FFmpeg adds for VP9 would try to build superframes from a lone layer.
    muxer->flags &= ~AVFMT_FLAG_AUTO_BSF;
    check(av_opt_set(muxer->priv_data, "movflags",
                     "dash+frag_custom+delay_moov+skip_sidx+skip_trailer+write_colr", 0),
          action);

    AVStream* stream = avformat_new_stream(muxer, nullptr);
    check(avcodec_parameters_copy(stream->codecpar, &codec), action);
    stream->time_base = time_base;
    stream->sample_aspect_ratio = codec.sample_aspect_ratio;
    check(avformat_write_header(muxer, nullptr), action);
}

Bytes FragmentMuxer::segment(std::span<const Packet> packets) {
    for (const Packet& original : packets) {
        const Packet packet(av_packet_clone(original.get()));
        packet->stream_index = 0;
        av_packet_rescale_ts(packet.get(), time_base_, muxer_->streams[0]->time_base);
        check(av_write_frame(muxer_.get(), packet.get()), action);
    }
    if (initialization_.empty()) initialization_ = flush();
    return flush();
}

Bytes FragmentMuxer::flush() {
    check(av_write_frame(muxer_.get(), nullptr), action);
    return take_bytes(*muxer_);
}

std::string codecs_of(ByteView initialization) {
    // The fields that come before the child boxes (ISO/IEC 14496-12, 8.5.2 and 12.1.3).
    constexpr std::size_t description_fields = 8;
    constexpr std::size_t picture_fields = 78;
    ByteView box = initialization;
    for (const char* type : {"moov", "trak", "mdia", "minf", "stbl", "stsd"})
        box = child(box, type);

    if (const ByteView entry = child(box, "avc1", description_fields); !entry.empty()) {
        ByteReader record(child(entry, "avcC", picture_fields));
        record.take(1);  // the version; profile, constraints and level follow
        return fmt::format("avc1.{:06x}", record.read<std::uint32_t>(3));
    }
    if (const ByteView entry = child(box, "vp09", description_fields); !entry.empty()) {
        ByteReader record(child(entry, "vpcC", picture_fields));
        record.take(4);  // the version and flags
        std::array<unsigned, 6> fields{};
        for (unsigned& field : fields) field = record.read<std::uint8_t>();
        const auto [profile, level, layout, primaries, transfer, matrix] = fields;
        return fmt::format("vp09.{:02}.{:02}.{:02}.{:02}.{:02}.{:02}.{:02}.{:02}", profile, level,
                           layout >> 4, layout >> 1 & 7, primaries, transfer, matrix, layout & 1);
    }
    if (!child(box, "mp4a", description_fields).empty()) return "mp4a.40.2";
    throw Error("cannot name the codec of an MP4 track");
}

}  // namespace tutti::dash::pack
