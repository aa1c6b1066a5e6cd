#include "dash/pack/sound_converter.h"

#include <algorithm>
#include <vector>

extern "C" {
#include <libavutil/opt.h>
}

#include "dash/manifest/timeline.h"
#include "dash/pack/check.h"

namespace tutti::dash::pack {
namespace {

constexpr std::string_view action = "convert the sound";

/// The timestamps of Vorbis, and of anything made from it, jump back and forth by less than this.
constexpr Duration seam_from = 30ms;
/// Jitter passes through zero within this time, and drift does not.
constexpr Duration drift_window = 500ms;
/// The rounding of timestamps stays below this, so well-stamped sound is never touched.
constexpr Duration ease_from = 2ms;
/// A change of pitch that nobody hears.
constexpr double most_easing = 0.005;

/// For channels that have no names, of which there may be any number: deals them out in turn.
std::vector<double> round_robin_mix(std::size_t from, std::size_t to) {
    std::vector<double> weights(from * to);
    const double weight = 1 / std::ceil(static_cast<double>(from) / static_cast<double>(to));
    for (std::size_t channel = 0; channel < from; ++channel)
        weights[channel % to * from + channel] = weight;
    return weights;
}

}  // namespace

SoundConverter::SoundConverter(const AVCodecContext& encoder, FrameSink sink)
    : encoder_(encoder),
      sink_(std::move(sink)),
      waiting_(av_audio_fifo_alloc(encoder.sample_fmt, encoder.ch_layout.nb_channels,
                                   encoder.frame_size)) {}

void SoundConverter::add(const AVFrame& sound) {
    configure(sound);
    if (sound.pts != AV_NOPTS_VALUE)
        align(av_rescale_q(sound.pts, film_time_base, encoder_.time_base));
    resample(&sound);
}

void SoundConverter::finish(Duration end) {
    resample(nullptr);
    resampler_.reset();
    add_silence(av_rescale_q(end.count(), film_time_base, encoder_.time_base) - position());
    if (const int rest = av_audio_fifo_size(waiting_.get()); rest > 0) deliver(rest);
}

Duration SoundConverter::end() const {
    return to_duration(position(), encoder_.sample_rate);
}

/// A broadcast may change between stereo and surround at any frame.
void SoundConverter::configure(const AVFrame& sound) {
    const int channels = sound.ch_layout.nb_channels;
    AVChannelLayout from = sound.ch_layout;
    if (from.order != AV_CHANNEL_ORDER_NATIVE) av_channel_layout_default(&from, channels);
    const std::array<std::int64_t, 4> kind{sound.sample_rate, sound.format, channels,
                                           static_cast<std::int64_t>(from.u.mask)};
    if (kind == resampled_kind_) return;
    resample(nullptr);
    resampled_kind_ = kind;

    AVChannelLayout to = encoder_.ch_layout;
    SwrContext* resampler = nullptr;
    check(swr_alloc_set_opts2(&resampler, &to, encoder_.sample_fmt, encoder_.sample_rate, &from,
                              static_cast<AVSampleFormat>(sound.format), sound.sample_rate, 0,
                              nullptr),
          action);
    resampler_.reset(resampler);
    // For float output the mix is not scaled unless asked, and a downmix would clip.
    av_opt_set_double(resampler, "rematrix_maxval", 1.0, 0);
    if (swr_init(resampler) >= 0) return;

    const auto mix = round_robin_mix(static_cast<std::size_t>(channels),
                                     static_cast<std::size_t>(to.nb_channels));
    check(swr_set_matrix(resampler, mix.data(), channels), action);
    check(swr_init(resampler), action);
}

void SoundConverter::align(std::int64_t stamp) {
    const std::int64_t error = stamp - position();
    if (drift_ && std::abs(error) < to_ticks(seam_from, encoder_.sample_rate)) {
        ease(error);
        return;
    }
    to_cut_ -= error;
    if (to_cut_ < 0) add_silence(-std::exchange(to_cut_, 0));
    drift_ = Drift{stamp};
}

void SoundConverter::ease(std::int64_t error) {
    auto& [since, lasting] = *drift_;
    lasting =
        std::clamp(error, std::min<std::int64_t>(0, lasting), std::max<std::int64_t>(0, lasting));
    const std::int64_t window = to_ticks(drift_window, encoder_.sample_rate);
    if (position() - since < window) return;

    if (std::abs(lasting) > to_ticks(ease_from, encoder_.sample_rate)) {
        const auto most = std::llround(most_easing * static_cast<double>(window));
        const auto step = std::clamp<std::int64_t>(lasting, -most, most);
        check(swr_set_compensation(resampler_.get(), static_cast<int>(step),
                                   static_cast<int>(window)),
              action);
    }
    drift_ = Drift{position(), error};
}

/// Null takes what the resampler still holds.
void SoundConverter::resample(const AVFrame* sound) {
    if (!resampler_) return;
    const int given = sound != nullptr ? sound->nb_samples : 0;
    const Frame result = allocate(std::max(1, swr_get_out_samples(resampler_.get(), given)));
    const int samples = swr_convert(
        resampler_.get(), result->extended_data, result->nb_samples,
        sound != nullptr ? const_cast<const std::uint8_t**>(sound->extended_data) : nullptr, given);
    check(samples, action);

    const int cut = static_cast<int>(std::min<std::int64_t>(to_cut_, samples));
    to_cut_ -= cut;
    av_samples_copy(result->extended_data, result->extended_data, 0, cut, samples - cut,
                    encoder_.ch_layout.nb_channels, encoder_.sample_fmt);
    append(*result, samples - cut);
}

/// A frame at a time, as the gap may last for hours.
void SoundConverter::add_silence(std::int64_t samples) {
    const Frame silence = allocate(encoder_.frame_size);
    av_samples_set_silence(silence->extended_data, 0, silence->nb_samples,
                           encoder_.ch_layout.nb_channels, encoder_.sample_fmt);
    for (; samples > 0; samples -= silence->nb_samples)
        append(*silence, static_cast<int>(std::min<std::int64_t>(samples, silence->nb_samples)));
}

void SoundConverter::append(const AVFrame& sound, int samples) {
    check(
        av_audio_fifo_write(waiting_.get(), reinterpret_cast<void**>(sound.extended_data), samples),
        action);
    while (av_audio_fifo_size(waiting_.get()) >= encoder_.frame_size) deliver(encoder_.frame_size);
}

void SoundConverter::deliver(int samples) {
    Frame frame = allocate(samples);
    av_audio_fifo_read(waiting_.get(), reinterpret_cast<void**>(frame->extended_data), samples);
    frame->pts = delivered_;
    delivered_ += samples;
    sink_(std::move(frame));
}

Frame SoundConverter::allocate(int samples) const {
    Frame frame(av_frame_alloc());
    frame->format = encoder_.sample_fmt;
    frame->sample_rate = encoder_.sample_rate;
    frame->ch_layout = encoder_.ch_layout;
    frame->nb_samples = samples;
    check(av_frame_get_buffer(frame.get(), 0), action);
    return frame;
}

/// Where the next sample that is added will land.
std::int64_t SoundConverter::position() const {
    const std::int64_t held =
        resampler_ ? swr_get_delay(resampler_.get(), encoder_.sample_rate) : 0;
    return delivered_ + av_audio_fifo_size(waiting_.get()) + held - to_cut_;
}

}  // namespace tutti::dash::pack
