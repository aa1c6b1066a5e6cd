#include "sync/reference.h"

namespace tutti::sync {

bool is_plausible(const Tally& tally, WallTime time, const RoomState& state) {
    // A viewer this far behind has jumped. One who is in a flow there is of another flow, and
    // loses to ours without being ruled out.
    constexpr Duration farthest_behind = 10s;
    constexpr Duration farthest_ahead = 3s;
    return tally.mean <= state.ceiling_at(time) + farthest_ahead &&
           (tally.standing == Standing::in_flow ||
            tally.mean >= state.position_at(time) - farthest_behind);
}

void Reference::restart(const RoomState& state, bool has_say) {
    const auto make = tuning_.algorithm == Algorithm::automatic   ? tree_agreement
                      : tuning_.algorithm == Algorithm::aggregate ? aggregate_flooding
                                                                  : merge_forward_flooding;
    agreement_ = state.paused ? nullptr : make(state.at + tuning_.first_round);
    basis_ = state.at;
    speed_ = state.speed;
    has_say_ = has_say;
    playback_ = {};
    in_flow_ = was_in_flow_ = is_unconfirmed_ = false;
}

void Reference::observe(RoomState& state, const Playback& playback, bool alone) {
    playback_ = playback;
    if (alone) is_unconfirmed_ = true;
    if (alone && playback.activity != Activity::idle)
        state.move_reference(playback.time, playback.position);
    const Duration gap = abs(state.position_at(playback.time) - playback.position);
    in_flow_ =
        playback.activity == Activity::playing && !is_unconfirmed_ &&
        gap <= scaled(in_flow_ ? tuning_.leave_flow : tuning_.enter_flow, std::max(1.0, speed_));
    was_in_flow_ = was_in_flow_ || in_flow_;
}

void Reference::doubt() {
    is_unconfirmed_ = true;
    in_flow_ = false;
}

void Reference::hear_ceiling(WallTime now, RoomState& state, const RoomState& theirs) const {
    if (agreement_ && is_unconfirmed_)
        state.shortfall += std::max<Duration>(0s, theirs.ceiling_at(now) - state.ceiling_at(now));
}

void Reference::hear(WallTime now, RoomState& state, Overlay::Arrival arrival, Overlay& overlay) {
    if (!agreement_) return;
    RoundReport& heard = arrival.report.round;
    heard.for_each_tally([&](Tally& tally) {
        if (!is_plausible(tally, arrival.sent, state))
            tally = {.mean = state.position_at(arrival.sent)};
        tally.mean -= played_until(arrival.sent);
    });
    apply(agreement_->hear(scene(now, state, overlay), arrival.from->id, heard), now, state,
          overlay);
}

void Reference::poll(WallTime now, RoomState& state, Overlay& overlay) {
    if (agreement_ && !overlay.is_alone())
        apply(agreement_->poll(scene(now, state, overlay)), now, state, overlay);
}

Agreement::Scene Reference::scene(WallTime now, const RoomState& state,
                                  const Overlay& overlay) const {
    Tally own = own_tally(now, state);
    own.mean -= played_until(now);
    return {now,
            overlay.self(),
            own,
            overlay.neighbours(),
            overlay.directory().members(),
            overlay.directory().rank()};
}

void Reference::apply(const Agreement::Effects& effects, WallTime now, RoomState& state,
                      Overlay& overlay) {
    for (const PeerId id : effects.tell) overlay.tell(id);
    for (const PeerId id : effects.insist) overlay.insist(now, id);
    if (!effects.result) return;
    const auto& [tally, count, complete] = *effects.result;
    const MediaTime mean = tally.mean + played_until(now);
    // Those outside the flow decide only if nobody who was missed could have been in it.
    const bool decides =
        count > 1 && tally.standing >= (complete ? Standing::adrift : Standing::in_flow);
    const bool rewinds_us = in_flow_ && mean < state.position_at(now) - same_flow;
    if (!decides || rewinds_us) return;
    state.move_reference(now, mean);
    agreed_among_ = count;
    is_unconfirmed_ = false;
}

Tally Reference::own_tally(WallTime now, const RoomState& state) const {
    const Tally silent{.mean = state.position_at(now)};
    const Duration age = now - playback_.time;
    if (!has_say_ || playback_.activity == Activity::idle || age > tuning_.report_life)
        return silent;
    const bool plays = playback_.activity == Activity::playing;
    const Tally tally{in_flow_                                     ? Standing::in_flow
                      : plays && (is_unconfirmed_ || was_in_flow_) ? Standing::playing
                                                                   : Standing::adrift,
                      playback_.buffer < tuning_.hurrying_buffer ? most_weight : 1,
                      playback_.position + (plays ? scaled(age, speed_) : 0s)};
    return is_plausible(tally, now, state) ? tally : silent;
}

RoundReport Reference::report(WallTime now, PeerId to) const {
    RoundReport report = agreement_ ? agreement_->report(to) : RoundReport{};
    report.for_each_tally([&](Tally& tally) { tally.mean += played_until(now); });
    return report;
}

Agreement::Result Reference::progress(WallTime now) const {
    Agreement::Result result = agreement_ ? agreement_->progress() : Agreement::Result{};
    result.tally.mean += played_until(now);
    return result;
}

}  // namespace tutti::sync
