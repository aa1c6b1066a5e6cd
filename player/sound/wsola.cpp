// WSOLA cuts the source into overlapping pieces and shifts each to where it fits best, so neither
// the tempo nor SoundTouch's counters tell which source sample is coming out: both err by tens of
// milliseconds. Two more channels therefore ride along, holding the sine and cosine of the sample's
// index. They are cut and shifted with the sound, are too faint to sway the search, and give the
// index back through atan2. A plain ramp would run out of float precision within the hour.

#include "player/sound/wsola.h"

#include <algorithm>
#include <numbers>

#include <SoundTouch.h>

namespace tutti::player {
namespace {

constexpr double marker_amplitude = 1e-6;
constexpr SampleIndex marker_period = SampleIndex{1} << 18;
constexpr double radians_per_sample = 2 * std::numbers::pi / marker_period;
constexpr std::int64_t feed_frames = 256;

}  // namespace

Wsola::Wsola(SoundFormat format)
    : format_(format),
      marked_{format.rate, format.channels + 2},
      engine_(std::make_unique<soundtouch::SoundTouch>()) {
    engine_->setSampleRate(static_cast<unsigned>(marked_.rate));
    engine_->setChannels(static_cast<unsigned>(marked_.channels));
    // Left to itself, SoundTouch changes these with the tempo, and its latency with them.
    engine_->setSetting(SETTING_SEQUENCE_MS, 40);
    engine_->setSetting(SETTING_SEEKWINDOW_MS, 15);
    engine_->setSetting(SETTING_OVERLAP_MS, 8);
    engine_->setSetting(SETTING_USE_AA_FILTER, 0);  // it serves pitch changes only
}

Wsola::~Wsola() = default;

void Wsola::seek(SampleIndex index) {
    engine_->clear();
    origin_ = index;
    fed_ = 0;
    position_ = -1;
    previous_position_ = -2;
}

void Wsola::render(const PcmQueue& source, double rate, std::span<float> out) {
    const std::int64_t frames = format_.frames_of(out.size());
    engine_->setTempo(rate);
    while (engine_->numSamples() < frames) feed(source);

    marked_buffer_.resize(marked_.samples_in(frames));
    engine_->receiveSamples(marked_buffer_.data(), static_cast<unsigned>(frames));
    const auto frame_at = [this](std::int64_t frame) {
        return std::span(marked_buffer_).subspan(marked_.samples_in(frame), marked_.samples_in(1));
    };
    for (std::int64_t frame = 0; frame < frames; ++frame) {
        std::ranges::copy(frame_at(frame).first(format_.samples_in(1)),
                          &out[format_.samples_in(frame)]);
    }
    previous_position_ = frames > 1 ? read_marker(frame_at(frames - 2)) : position_;
    position_ = read_marker(frame_at(frames - 1));
}

std::optional<SampleIndex> Wsola::splice_point() const {
    constexpr double tolerance = 0.05;
    const bool on_a_sample = std::abs(position_ - std::round(position_)) < tolerance;
    const bool in_sequence = std::abs(position_ - previous_position_ - 1) < tolerance;
    if (!on_a_sample || !in_sequence) return std::nullopt;
    return origin_ + std::llround(position_) + 1;
}

void Wsola::feed(const PcmQueue& source) {
    plain_buffer_.resize(format_.samples_in(feed_frames));
    source.read(origin_ + fed_, plain_buffer_);
    marked_buffer_.clear();
    for (auto sample = plain_buffer_.begin(); sample != plain_buffer_.end();
         sample += format_.channels) {
        const double angle = radians_per_sample * static_cast<double>(fed_++ % marker_period);
        marked_buffer_.insert(marked_buffer_.end(), sample, sample + format_.channels);
        marked_buffer_.push_back(static_cast<float>(marker_amplitude * std::sin(angle)));
        marked_buffer_.push_back(static_cast<float>(marker_amplitude * std::cos(angle)));
    }
    engine_->putSamples(marked_buffer_.data(), feed_frames);
}

double Wsola::read_marker(std::span<const float> frame) const {
    const auto marker = frame.last(2);
    const double wrapped = std::atan2(double{marker[0]}, double{marker[1]}) / radians_per_sample;
    const auto fed = static_cast<double>(fed_);
    return fed + std::remainder(wrapped - fed, marker_period);
}

}  // namespace tutti::player
