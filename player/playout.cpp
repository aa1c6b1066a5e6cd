#include "player/playout.h"

#include <algorithm>

namespace tutti::player {
namespace {

/// The rate is constant within a block.
constexpr std::int64_t block_frames = 128;
/// Starts, stops and changes of volume are ramped over this time, or they would click.
constexpr Duration fade = 4ms;
/// The supply needed to start. Less would soon stall again.
constexpr Duration reserve = 800ms;

}  // namespace

Playout::Playout(SoundFormat format) : format_(format), sound_(format), stretcher_(format) {}

void Playout::cue(MediaTime position) {
    sound_.clear();
    stretcher_.seek(position);
    clock_.reset(position);
    supply_ = {};
    start_.reset();
    stop_ = forever;
    dry_ = false;
    gain_ = 0;
}

void Playout::start(WallTime when) {
    start_ = when;
    stop_ = forever;
}

void Playout::stop_at(MediaTime position) {
    stop_ = position;
}

bool Playout::can_start() const {
    return supply_.has_picture && supply_.until >= rendered_until() + reserve;
}

void Playout::render(std::span<float> out, WallTime audible_at) {
    std::ranges::fill(out, 0.0F);
    const std::int64_t frames = format_.frames_of(out.size());
    next_audible_ = audible_at + format_.duration_of(frames);
    if (!start_ || (dry_ && !can_start())) return;
    dry_ = false;

    std::int64_t done = std::max<std::int64_t>(0, format_.frames_in(*start_ - audible_at));
    if (done > 0) gain_ = 0;
    while (done < frames) {
        const auto block = out.subspan(format_.samples_in(done),
                                       format_.samples_in(std::min(block_frames, frames - done)));
        const std::int64_t rendered = render_block(block, audible_at + format_.duration_of(done));
        if (rendered == 0) break;
        done += rendered;
    }
    sound_.drop_before(format_.index_of(rendered_until() - Stretcher::lookbehind));
}

std::int64_t Playout::render_block(std::span<float> out, WallTime audible_at) {
    const MediaTime from = rendered_until();
    const double rate = tempo_.rate_at(from);
    const MediaTime supplied = std::max(from, supply_.until) - scaled(Stretcher::lookahead, rate);
    const MediaTime limit = std::min({stop_, supply_.film_end, supplied});
    const double frames_to_limit =
        to_seconds(std::min(limit, from + 1s) - from) * format_.rate / rate;
    const std::int64_t frames =
        std::min(format_.frames_of(out.size()), static_cast<std::int64_t>(frames_to_limit));
    if (frames <= 0) {
        clock_.add({audible_at, audible_at, from, std::max(from, limit)});
        halt(limit);
        return 0;
    }

    out = out.first(format_.samples_in(frames));
    stretcher_.render(sound_, rate, out);
    shape(out, frames_to_limit);
    clock_.add({audible_at, audible_at + format_.duration_of(frames), from,
                std::min(rendered_until(), limit)});
    frames_played_ += sound_.count(format_.index_of(from), format_.index_of(rendered_until()));
    return frames;
}

void Playout::halt(MediaTime limit) {
    stretcher_.seek(std::max(limit, rendered_until()));
    gain_ = 0;
    if (limit == stop_ || limit == supply_.film_end) {
        start_.reset();
    } else {
        dry_ = true;
        ++stalls_;
    }
}

void Playout::shape(std::span<float> block, double frames_to_limit) {
    const float step = 1 / static_cast<float>(format_.frames_in(fade));
    auto left = static_cast<float>(frames_to_limit);
    for (std::size_t first = 0; first < block.size(); first += format_.samples_in(1)) {
        gain_ = std::clamp(wanted_gain_, gain_ - step, gain_ + step);
        const float gain = gain_ * std::min(1.0F, --left * step);
        for (float& sample : block.subspan(first, format_.samples_in(1))) sample *= gain;
    }
}

Status Playout::status(WallTime now) const {
    const MediaTime position = clock_.position(now);
    return {phase(now), position, tempo_.rate_at(position),
            std::max<Duration>(0s, next_audible_ - now)};
}

Phase Playout::phase(WallTime now) const {
    if (clock_.is_running(now)) return Phase::playing;
    if (dry_) return Phase::stalled;
    if (start_ || clock_.time_of(rendered_until()) > now) return Phase::starting;
    if (rendered_until() >= supply_.film_end) return Phase::ended;
    return can_start() ? Phase::ready : Phase::loading;
}

}  // namespace tutti::player
