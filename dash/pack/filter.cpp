#include "dash/pack/filter.h"

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

#include <dlfcn.h>

#include "dash/pack/check.h"

namespace tutti::dash::pack {
namespace {

constexpr std::string_view action = "convert the picture";

/// libavfilter brings seventy more libraries, which would slow every launch of the player. So it is
/// loaded when it is first needed.
class Library {
    static void* load() {
        const std::string name = fmt::format("libavfilter.so.{}", LIBAVFILTER_VERSION_MAJOR);
        void* handle = dlopen(name.c_str(), RTLD_NOW);
        if (handle == nullptr) throw Error("cannot {}: {}", action, dlerror());
        return handle;
    }
    template <typename Function>
    Function* find(const char* name) {
        void* function = dlsym(handle_, name);
        if (function == nullptr) throw Error("cannot {}: libavfilter has no {}", action, name);
        return reinterpret_cast<Function*>(function);
    }

    void* handle_ = load();

public:
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member
#define TUTTI_FUNCTION(name) decltype(::name)* const name = find<decltype(::name)>(#name)
    TUTTI_FUNCTION(avfilter_graph_alloc);
    TUTTI_FUNCTION(avfilter_graph_free);
    TUTTI_FUNCTION(avfilter_graph_parse_ptr);
    TUTTI_FUNCTION(avfilter_graph_config);
    TUTTI_FUNCTION(avfilter_graph_get_filter);
    TUTTI_FUNCTION(av_buffersrc_write_frame);
    TUTTI_FUNCTION(av_buffersink_get_frame);
    TUTTI_FUNCTION(av_buffersink_get_time_base);
#undef TUTTI_FUNCTION
};

const Library& library() {
    static const Library loaded;
    return loaded;
}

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
    : time_base_(time_base), graph_(library().avfilter_graph_alloc()) {
    const std::string graph =
        fmt::format("buffer@in={},{},buffersink@out", source_for(model, time_base), chain);
    check(
        library().avfilter_graph_parse_ptr(graph_.get(), graph.c_str(), nullptr, nullptr, nullptr),
        action);
    check(library().avfilter_graph_config(graph_.get(), nullptr), action);
    source_ = library().avfilter_graph_get_filter(graph_.get(), "buffer@in");
    sink_ = library().avfilter_graph_get_filter(graph_.get(), "buffersink@out");
}

void Filter::release(AVFilterGraph* graph) {
    library().avfilter_graph_free(&graph);
}

void Filter::push(const AVFrame* picture, const FrameSink& sink) {
    check(library().av_buffersrc_write_frame(source_, picture), action);
    while (true) {
        Frame result(av_frame_alloc());
        const int status = library().av_buffersink_get_frame(sink_, result.get());
        if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return;
        check(status, action);
        result->pts =
            av_rescale_q(result->pts, library().av_buffersink_get_time_base(sink_), time_base_);
        sink(std::move(result));
    }
}

}  // namespace tutti::dash::pack
