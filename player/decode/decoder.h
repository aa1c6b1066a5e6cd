#pragma once

#include <functional>

#include "dash/media/segment.h"
#include "player/decode/hardware.h"

namespace tutti::player {

/// Decodes a track segment by segment. Where the codec, its set-up or a picture's period changes,
/// the old decoder is drained and a new one opened, so no frame is lost at a switch.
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
    Decoder(Effort effort, Sink sink, Hardware* hardware = nullptr)
        : effort_(effort), sink_(std::move(sink)), hardware_(hardware) {}

    /// Damaged packets are dropped, and if that is most of them it returns false. Throws Error if
    /// FFmpeg has no decoder for the codec. A damaged segment with layers is decoded again without
    /// the top one, which repeats its first frames.
    bool decode(const dash::Segment& segment);
    /// Tells where playback is, so that pictures which are too late to be shown can be skipped.
    void race(std::function<MediaTime()> playhead) { playhead_ = std::move(playhead); }
    /// Lets it skip pictures that come before the one on show at `time`.
    void aim_at(MediaTime time) { aim_ = time; }
    /// Delivers the frames that the decoder still holds.
    void drain();

private:
    bool decode_from(const dash::Segment& segment, MediaTime wanted_from);
    void open(const dash::Segment& segment);
    bool skips(const AVPacket& packet, MediaTime wanted_from, MediaTime unseen);
    bool send(const AVPacket* packet);

    Effort effort_;
    Sink sink_;
    Hardware* hardware_;
    std::function<MediaTime()> playhead_;
    MediaTime aim_ = MediaTime::min();
    bool awaits_key_ = false;
    bool has_layers_ = false;
    std::int64_t last_dts_ = AV_NOPTS_VALUE;
    dash::CodecContext context_;
    std::shared_ptr<const AVCodecParameters> codec_;
    MediaTime period_start_;
    MediaTime period_end_;
};

}  // namespace tutti::player
