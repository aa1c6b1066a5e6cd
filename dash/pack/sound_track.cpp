#include "dash/pack/sound_track.h"

#include <fmt/core.h>

namespace tutti::dash::pack {
namespace {

constexpr int cd_rate = 44100;
constexpr int film_rate = 48000;
constexpr std::int64_t bits_per_channel = 64'000;

std::uint64_t layout_for(int channels) {
    return channels == 1   ? AV_CH_LAYOUT_MONO
           : channels == 2 ? AV_CH_LAYOUT_STEREO
                           : AV_CH_LAYOUT_5POINT1_BACK;
}

}  // namespace

Encoder aac_encoder(const AVFrame& model) {
    return {"aac", [&model](AVCodecContext& encoder) {
                av_channel_layout_from_mask(&encoder.ch_layout,
                                            layout_for(model.ch_layout.nb_channels));
                encoder.sample_fmt = AV_SAMPLE_FMT_FLTP;
                encoder.sample_rate = model.sample_rate == cd_rate ? cd_rate : film_rate;
                encoder.time_base = {1, encoder.sample_rate};
                encoder.bit_rate = bits_per_channel * encoder.ch_layout.nb_channels;
            }};
}

SoundTrack::SoundTrack(Destination& destination, int number, const AVFrame& model)
    : encoder_(aac_encoder(model)),
      converter_(encoder_.context(), [this](Frame sound) { encode(sound.get()); }),
      writer_(destination, fmt::format("audio-{}", number), *encoder_.parameters(),
              encoder_.context().sample_rate) {}

Track SoundTrack::finish(Duration end) {
    converter_.finish(end);
    encode(nullptr);
    Rendition rendition = writer_.finish(end);
    rendition.channels = encoder_.context().ch_layout.nb_channels;
    return {.kind = Kind::audio, .renditions = {std::move(rendition)}};
}

void SoundTrack::encode(const AVFrame* sound) {
    encoder_.encode(sound, [this](Packet packet) { writer_.add(std::move(packet)); });
}

}  // namespace tutti::dash::pack
