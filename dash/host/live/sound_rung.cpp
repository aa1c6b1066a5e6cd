#include "dash/host/live/sound_rung.h"

#include "dash/pack/check.h"
#include "dash/pack/sound_track.h"

namespace tutti::dash::host::live {
namespace {

/// It has no timestamp, so it follows whatever came before.
Frame short_silence() {
    Frame frame(av_frame_alloc());
    frame->format = AV_SAMPLE_FMT_FLTP;
    frame->sample_rate = SoundRung::sample_rate;
    frame->nb_samples = SoundRung::sample_rate / 100;
    av_channel_layout_default(&frame->ch_layout, SoundRung::channels);
    pack::check(av_frame_get_buffer(frame.get(), 0), "encode the sound");
    av_samples_set_silence(frame->extended_data, 0, frame->nb_samples, SoundRung::channels,
                           AV_SAMPLE_FMT_FLTP);
    return frame;
}

}  // namespace

SoundRung::SoundRung(Duration segment_length)
    : segment_length_(segment_length),
      silence_(short_silence()),
      encoder_(pack::aac_encoder(*silence_)),
      converter_(encoder_.context(), [this](Frame sound) { encode(sound.get()); }),
      segmenter_({.id = "audio", .bandwidth = encoder_.context().bit_rate}, encoder_) {}

void SoundRung::fill_until(MediaTime time) {
    while (MediaTime{converter_.end()} < time) converter_.add(*silence_);
}

void SoundRung::finish(MediaTime end) {
    converter_.finish(end.time_since_epoch());
    encode(nullptr);
    if (!segmenter_.empty()) cut(to_ticks(converter_.end(), sample_rate));
}

void SoundRung::encode(const AVFrame* sound) {
    encoder_.encode(sound, [this](Packet packet) {
        if (packet->pts >= to_ticks((segments_ + 1) * segment_length_, sample_rate))
            cut(packet->pts);
        segmenter_.add(std::move(packet));
    });
}

void SoundRung::cut(Ticks end) {
    cuts_.push_back({Kind::audio, sample_rate, end, {segmenter_.cut(end)}});
    ++segments_;
}

}  // namespace tutti::dash::host::live
