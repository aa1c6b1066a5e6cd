#pragma once

#include <string>

extern "C" {
#include <libavfilter/avfilter.h>
}

#include "dash/pack/stream_decoder.h"

namespace tutti::dash::pack {

/// A chain of FFmpeg's picture filters. Every member throws Error.
class Filter {
public:
    /// `chain` is as for `ffmpeg -vf`, and takes pictures of the size and format of `model`.
    Filter(const std::string& chain, const AVFrame& model, AVRational time_base);

    /// Null ends the stream, and delivers the pictures that were held back.
    void push(const AVFrame* picture, const FrameSink& sink);

private:
    static void release(AVFilterGraph* graph);

    AVRational time_base_;
    Handle<AVFilterGraph, release> graph_;
    AVFilterContext* source_ = nullptr;
    AVFilterContext* sink_ = nullptr;
};

}  // namespace tutti::dash::pack
