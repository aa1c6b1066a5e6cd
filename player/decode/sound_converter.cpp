#include "player/decode/sound_converter.h"

#include <algorithm>

extern "C" {
#include <libavutil/opt.h>
}

#include "base/error.h"

namespace tutti::player {
namespace {

/// A timestamp farther off than this marks a real gap or overlap.
constexpr Duration seam_from = 80ms;
/// The median is over about five seconds, and is not used before a third of one.
constexpr std::size_t most_errors = 256;
constexpr std::size_t least_errors = 16;
/// Rounding stays below this, so well-stamped sound is never touched.
constexpr Duration ease_from = 1500us;
constexpr double most_easing = 0.003;

Duration median(const std::deque<Duration>& values) {
    std::vector<Duration> sorted(values.begin(), values.end());
    const auto middle = sorted.begin() + std::ssize(sorted) / 2;
    std::ranges::nth_element(sorted, middle);
    return *middle;
}

}  // namespace

PcmChunk SoundConverter::convert(const Decoder::Output& decoded) {
    const AVFrame& frame = *decoded.frame;
    configure(frame);
    place(decoded);
    const SampleIndex first = run_->next;

    const int capacity = std::max(0, swr_get_out_samples(resampler_.get(), frame.nb_samples));
    std::vector<float> samples(format_.samples_in(capacity));
    auto* out = reinterpret_cast<std::uint8_t*>(samples.data());
    const int frames =
        swr_convert(resampler_.get(), &out, capacity,
                    const_cast<const std::uint8_t**>(frame.extended_data), frame.nb_samples);
    run_->next += std::max(0, frames);

    const SampleIndex from =
        std::max({first, format_.index_of(decoded.period_start), delivered_.value_or(first)});
    const SampleIndex to = std::min(run_->next, format_.index_of(decoded.period_end));
    if (from >= to) return {};
    delivered_ = to;
    samples.resize(format_.samples_in(to - first));
    samples.erase(samples.begin(), samples.begin() + (from - first) * format_.channels);
    return {from, std::move(samples)};
}

void SoundConverter::place(const Decoder::Output& decoded) {
    const MediaTime stamped = dash::film_time(decoded.frame->pts);
    const std::int64_t in_resampler = swr_get_delay(resampler_.get(), format_.rate);
    const auto lands_at = [&] { return format_.time_of(run_->next + in_resampler); };
    if (!run_ || run_->period_start != decoded.period_start ||
        abs(stamped - lands_at()) > seam_from) {
        run_ = {decoded.period_start, format_.index_of(stamped) - in_resampler, stamped};
    }
    run_->errors.push_back(stamped - run_->counted);
    if (run_->errors.size() > most_errors) run_->errors.pop_front();
    if (run_->errors.size() >= least_errors)
        ease(run_->counted + median(run_->errors) - lands_at());
    run_->counted += SoundFormat{.rate = input_.rate}.duration_of(decoded.frame->nb_samples);
}

void SoundConverter::ease(Duration distance) {
    if (abs(distance) < ease_from) return;
    const int span = format_.rate / 4;
    const auto most = static_cast<std::int64_t>(span * most_easing);
    swr_set_compensation(resampler_.get(),
                         static_cast<int>(std::clamp(format_.frames_in(distance), -most, most)),
                         span);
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
