#include "dash/host/live/picture_rungs.h"

extern "C" {
#include <libavutil/opt.h>
}

#include "dash/pack/check.h"
#include "dash/pack/ladder.h"

namespace tutti::dash::host::live {
namespace {

/// Each thread makes a slice, and every slice costs bits.
constexpr int threads = 2;

/// The buffer holds half a second, so no segment is much larger than the rate allows. FFmpeg hands
/// a change of these two to a running x264, which needs no new headers for it.
void cap(AVCodecContext& encoder, std::int64_t bit_rate) {
    encoder.rc_max_rate = bit_rate;
    encoder.rc_buffer_size = static_cast<int>(bit_rate / 2);
}

void configure(AVCodecContext& encoder, const pack::PictureFormat& format) {
    pack::describe(encoder, format);
    encoder.thread_count = threads;
    cap(encoder, pack::bit_budget(format));
    // Constant quality below the cap, so that a still screen costs next to nothing.
    for (const auto& [name, value] : {std::pair{"preset", "superfast"},
                                      {"tune", "zerolatency"},
                                      {"crf", "22"},
                                      {"forced-idr", "1"},
                                      {"x264-params", "keyint=infinite:scenecut=0"}})
        pack::check(av_opt_set(encoder.priv_data, name, value, 0), "set up the H.264 encoder");
}

}  // namespace

PictureRungs::Lane::Lane(std::size_t index, const pack::PictureFormat& format)
    : encoder("libx264",
              [&](AVCodecContext& context) {
                  configure(context, format);
                  settings = &context;
              }),
      segmenter({.id = fmt::format("video-{}", index),
                 .bandwidth = pack::bit_budget(format),
                 .picture = format},
                encoder) {}

Frame PictureRungs::Lane::shrink(const AVFrame& larger) {
    constexpr std::string_view action = "scale the picture";
    Frame picture(av_frame_alloc());
    picture->width = settings->width;
    picture->height = settings->height;
    picture->format = settings->pix_fmt;
    pack::check(av_frame_get_buffer(picture.get(), 0), action);
    if (!scaler) {
        scaler.reset(sws_getContext(larger.width, larger.height, settings->pix_fmt, picture->width,
                                    picture->height, settings->pix_fmt, SWS_AREA, nullptr, nullptr,
                                    nullptr));
    }
    pack::check(scaler ? sws_scale_frame(scaler.get(), picture.get(), &larger) : AVERROR(EINVAL),
                action);
    return picture;
}

PictureRungs::PictureRungs(std::span<const pack::PictureFormat> formats) {
    for (const pack::PictureFormat& format : formats) lanes_.emplace_back(lanes_.size(), format);
}

void PictureRungs::add(const AVFrame& picture, Ticks time) {
    // Each size is made from the one above it, which is cheaper than from the top.
    Frame sized(av_frame_clone(&picture));
    for (auto lane = lanes_.rbegin(); lane != lanes_.rend(); ++lane) {
        if (lane != lanes_.rbegin()) sized = lane->shrink(*sized);
        sized->pts = time;
        sized->pict_type = lane->segmenter.empty() ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
        lane->encoder.encode(sized.get(),
                             [&](Packet packet) { lane->segmenter.add(std::move(packet)); });
    }
}

Cut PictureRungs::cut(Ticks end) {
    Cut result{Kind::video, pack::picture_time_base.den, end};
    for (Lane& lane : lanes_) result.parts.push_back(lane.segmenter.cut(end));
    return result;
}

void PictureRungs::limit(double share) {
    for (Lane& lane : lanes_)
        cap(*lane.settings,
            std::llround(share * static_cast<double>(lane.segmenter.rung().bandwidth)));
}

}  // namespace tutti::dash::host::live
