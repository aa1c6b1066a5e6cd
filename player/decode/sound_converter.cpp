#include "player/decode/sound_converter.h"

#include <algorithm>

extern "C" {
#include <libavutil/opt.h>
}

#include "base/error.h"

namespace tutti::player {
namespace {

/// Timestamps jitter: WebM rounds them, and Vorbis shifts them with its block size. Within this,
/// the count of samples is right and the timestamp wrong.
constexpr Duration timestamp_tolerance = 15ms;

}  // namespace

PcmChunk SoundConverter::convert(const Decoder::Output& decoded) {
    const AVFrame& frame = *decoded.frame;
    configure(frame);
    const SampleIndex stamped = format_.index_of(dash::film_time(frame.pts)) -
                                swr_get_delay(resampler_.get(), format_.rate);
    const bool follows_on = next_ && decoded.period_start == period_start_ &&
                            std::abs(stamped - *next_) <= format_.frames_in(timestamp_tolerance);
    const SampleIndex first = follows_on ? *next_ : stamped;
    period_start_ = decoded.period_start;

    const int capacity = std::max(0, swr_get_out_samples(resampler_.get(), frame.nb_samples));
    std::vector<float> samples(format_.samples_in(capacity));
    auto* out = reinterpret_cast<std::uint8_t*>(samples.data());
    const int frames =
        swr_convert(resampler_.get(), &out, capacity,
                    const_cast<const std::uint8_t**>(frame.extended_data), frame.nb_samples);
    next_ = first + std::max(0, frames);

    const SampleIndex from =
        std::max({first, format_.index_of(decoded.period_start), delivered_.value_or(first)});
    const SampleIndex to = std::min(*next_, format_.index_of(decoded.period_end));
    if (from >= to) return {};
    delivered_ = to;
    samples.resize(format_.samples_in(to - first));
    samples.erase(samples.begin(), samples.begin() + (from - first) * format_.channels);
    return {from, std::move(samples)};
}

void SoundConverter::configure(const AVFrame& frame) {
    const Input input{frame.sample_rate, frame.format, frame.ch_layout.nb_channels};
    if (resampler_ && input == input_) return;
    input_ = input;

    AVChannelLayout from = frame.ch_layout;
    if (from.order == AV_CHANNEL_ORDER_UNSPEC) av_channel_layout_default(&from, input.channels);
    AVChannelLayout to{};
    av_channel_layout_default(&to, format_.channels);
    SwrContext* resampler = nullptr;
    swr_alloc_set_opts2(&resampler, &to, AV_SAMPLE_FMT_FLT, format_.rate, &from,
                        static_cast<AVSampleFormat>(input.sample_format), input.rate, 0, nullptr);
    resampler_.reset(resampler);
    // For float output the mix is not scaled unless asked, and surround sound would clip.
    if (resampler != nullptr) av_opt_set_double(resampler, "rematrix_maxval", 1.0, 0);
    if (resampler == nullptr || swr_init(resampler) < 0) {
        throw Error("cannot convert sound of {} channels at {} Hz", input.channels, input.rate);
    }
}

}  // namespace tutti::player
