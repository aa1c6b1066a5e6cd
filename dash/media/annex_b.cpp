#include "dash/media/annex_b.h"

#include <algorithm>
#include <numeric>

#include "base/error.h"

namespace tutti::dash {

bool is_annex_b(ByteView bytes) {
    using namespace std::string_view_literals;
    const std::string_view text = as_text(bytes);
    // An MP4 box can begin so too, but its type follows.
    const bool is_box = text.size() >= 8 && std::ranges::all_of(text.substr(4, 4), [](char c) {
                            return c >= 'a' && c <= 'z';
                        });
    return !is_box && (text.starts_with("\0\0\0\1"sv) || text.starts_with("\0\0\1"sv));
}

Samples demux_annex_b(ByteView initialization, ByteView media, MediaTime start, Duration length,
                      double frame_rate) {
    Bytes bytes(initialization.begin(), initialization.end());
    bytes.insert(bytes.end(), media.begin(), media.end());
    auto left = static_cast<int>(bytes.size());
    bytes.resize(bytes.size() + AV_INPUT_BUFFER_PADDING_SIZE);

    const Handle<AVCodecParserContext, av_parser_close> parser(av_parser_init(AV_CODEC_ID_H264));
    const CodecContext context(avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_H264)));
    Samples samples;
    std::vector<std::pair<int, int>> order;  // the key frames so far, and the picture order count
    int keys = 0;
    // The last call, with no bytes, gives the last picture.
    for (const std::uint8_t* next = bytes.data(); next != nullptr;) {
        std::uint8_t* picture = nullptr;
        int size = 0;
        const int used = av_parser_parse2(parser.get(), context.get(), &picture, &size, next, left,
                                          AV_NOPTS_VALUE, AV_NOPTS_VALUE, 0);
        next = left > 0 ? next + used : nullptr;
        left -= used;
        if (size <= 0) continue;
        samples.packets.push_back(packet_of({picture, static_cast<std::size_t>(size)}));
        if (parser->key_frame == 1) samples.packets.back()->flags |= AV_PKT_FLAG_KEY;
        keys += parser->key_frame == 1 && parser->output_picture_number == 0 ? 1 : 0;
        order.emplace_back(keys, parser->output_picture_number);
    }
    if (parser->width <= 0) throw Error("it holds no H.264 picture");

    std::vector<std::size_t> shown(order.size());
    std::iota(shown.begin(), shown.end(), 0);
    std::ranges::stable_sort(shown, {}, [&order](std::size_t index) { return order[index]; });
    const Duration interval =
        frame_rate > 0 ? from_seconds(1 / frame_rate) : length / std::ssize(shown);
    for (const std::size_t index : shown) {
        samples.packets[index]->pts = start.time_since_epoch().count();
        samples.packets[index]->duration = interval.count();
        start += interval;
    }
    Handle<AVCodecParameters, avcodec_parameters_free> codec(avcodec_parameters_alloc());
    codec->codec_type = AVMEDIA_TYPE_VIDEO;
    codec->codec_id = AV_CODEC_ID_H264;
    codec->width = parser->width;
    codec->height = parser->height;
    samples.codec = std::move(codec);
    return samples;
}

}  // namespace tutti::dash
