#include "dash/pack/filter.h"

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

#include "dash/pack/check.h"

namespace tutti::dash::pack {
namespace {

constexpr std::string_view action = "convert the picture";

std::string source_for(const AVFrame& model, AVRational time_base) {
    std::string options = fmt::format("video_size={}x{}:pix_fmt={}:time_base={}/{}", model.width,
                                      model.height, model.format, time_base.num, time_base.den);
    // From FFmpeg 7 on, filters agree on these beforehand, rather than read them off each picture.
    if constexpr (LIBAVFILTER_VERSION_MAJOR >= 10) {
        options += fmt::format(":colorspace={}:range={}", static_cast<int>(model.colorspace),
                               static_cast<int>(model.color_range));
    }
    return options;
}

}  // namespace

Filter::Filter(const std::string& chain, const AVFrame& model, AVRational time_base)
    : time_base_(time_base) {
    const std::string graph =
        fmt::format("buffer@in={},{},buffersink@out", source_for(model, time_base), chain);
    check(avfilter_graph_parse_ptr(graph_.get(), graph.c_str(), nullptr, nullptr, nullptr), action);
    check(avfilter_graph_config(graph_.get(), nullptr), action);
    source_ = avfilter_graph_get_filter(graph_.get(), "buffer@in");
    sink_ = avfilter_graph_get_filter(graph_.get(), "buffersink@out");
}

void Filter::push(const AVFrame* picture, const FrameSink& sink) {
    check(av_buffersrc_write_frame(source_, picture), action);
    while (true) {
        Frame result(av_frame_alloc());
        const int status = av_buffersink_get_frame(sink_, result.get());
        if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return;
        check(status, action);
        result->pts = av_rescale_q(result->pts, av_buffersink_get_time_base(sink_), time_base_);
        sink(std::move(result));
    }
}

}  // namespace tutti::dash::pack
