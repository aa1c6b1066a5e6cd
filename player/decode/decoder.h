#pragma once

#include <functional>

#include "dash/media/segment.h"

namespace tutti::player {

/// Decodes a track segment by segment. Where the codec, its set-up or the period changes, the old
/// decoder is drained and a new one opened, so no frame is lost at a switch.
class Decoder {
public:
    enum class Effort { exact, glance };

    struct Output {
        dash::Frame frame;  // its pts is set
        MediaTime period_start;
        MediaTime period_end;
    };
    /// May throw, to abandon the work.
    using Sink = std::function<void(Output)>;

    /// A glance skips frames and filters, and is good only for measuring motion.
    Decoder(Effort effort, Sink sink) : effort_(effort), sink_(std::move(sink)) {}

    /// Damaged packets are dropped. Throws Error if FFmpeg has no decoder for the codec.
    void decode(const dash::Segment& segment);
    /// Delivers the frames that the decoder still holds.
    void drain();

private:
    void open(const dash::Segment& segment);
    void send(const AVPacket* packet);

    Effort effort_;
    Sink sink_;
    dash::CodecContext context_;
    std::shared_ptr<const AVCodecParameters> codec_;
    MediaTime period_start_;
    MediaTime period_end_;
};

}  // namespace tutti::player
