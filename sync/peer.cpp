#include "sync/peer.h"

#include <algorithm>

#include "base/text.h"
#include "sync/notices.h"

namespace tutti::sync {

Peer::Peer(PeerOptions options, RoomKey key, Incarnation incarnation, WallTime now)
    : options_(std::move(options)),
      overlay_(std::move(key), incarnation, now, options_.tuning.overlay),
      first_(options_.film_start),
      last_(options_.film.length > 0s ? first_ + options_.film.length : forever) {
    options_.name = printable(options_.name, max_name_bytes);
}

void Peer::handle_contacts(WallTime now, PeerId self, const std::vector<Contact>& contacts) {
    overlay_.introduce(now, self, contacts);
    if (state_ || joining_) return;
    joining_.emplace(now, options_.coarse);
    finish_joining(now);
}

void Peer::handle_datagram(WallTime now, const Address& from, ByteView bytes) {
    auto arrival = overlay_.handle_datagram(now, from, bytes);
    if (!arrival || !arrival->report.state) return;
    const ClockEstimate& clock = arrival->from->clock;
    const Report& report = arrival->report;
    const auto& [founder, founded, revision, film, paused, speed, at, position] = *report.state;
    const RoomState heard{{founder, clock.to_local(founded)},
                          revision,
                          film,
                          paused,
                          speed,
                          clock.to_local(at),
                          position};
    const WallTime sent = clock.to_local(arrival->sent);

    if (joining_) {
        // The first round trip may have waited for anything, such as an address to be resolved.
        if (clock.samples() >= 2)
            joining_->add(now, arrival->from->id,
                          {heard, report.own.value_or(Tally{}), sent, clock.round_trip()});
        return;
    }
    hear_state(heard);
    if (report.round && heard.is_version_of(*state_) && !state_->paused)
        hear_round(now, sent, *report.round);
}

void Peer::handle_command(WallTime now, const Command& command) {
    if (!state_) {
        early_commands_.push_back(command);
        return;
    }
    Steering steering{.now = now,
                      .author = overlay_.self(),
                      .notice = notice(),
                      .leads = options_.tuning.leads,
                      .first = first_,
                      .last = last_};
    if (overlay_.is_alone()) steering.leads.resume = steering.leads.seek = 0s;
    const RoomState next = apply(*state_, command, steering);
    if (next.revision != state_->revision) adopt(next);
}

void Peer::handle_playback(const Playback& playback) {
    const auto& [revision, now, activity, position, latency] = playback;
    latency_ = std::clamp(latency, latency_, options_.tuning.most_latency);
    if (!state_ || revision != state_->revision || state_->paused) return;
    if (now < state_->at) {
        if (activity == Activity::loading) defer_start(now);
        return;
    }
    playback_ = playback;

    const Duration gap = abs(state_->position_at(now) - position);
    const PeerTuning& tuning = options_.tuning;
    in_flow_ =
        activity == Activity::playing &&
        (in_flow_ ? gap <= tuning.leave_flow : gap <= tuning.enter_flow && !reference_is_own_);
    if (overlay_.is_alone() && activity != Activity::idle) {
        state_->at = now;
        state_->position = position;
        reference_is_own_ = true;
    }
}

void Peer::handle_live_window(WallTime now, MediaTime first, MediaTime last) {
    first_ = first;
    last_ = last;
    if (!state_ || state_->paused || now < state_->at) return;
    const MediaTime reference = state_->position_at(now);
    // A pause stays where the room is, also a little beyond the window.
    last_ =
        std::max(last, reference + scaled(notice() + options_.tuning.leads.pause, state_->speed));
    if (state_->speed > 1 && reference >= last) {
        notices_.emplace_back(
            "the room has caught up with the live stream, and goes on at normal speed");
        handle_command(now, SetSpeed{1});
    } else if (reference < first - options_.tuning.window_slack) {
        notices_.emplace_back("the live stream no longer has this part, so the room moves on");
        handle_command(now, SeekTo{first + (last - first) / 2});
    }
}

std::vector<Datagram> Peer::poll_datagrams(WallTime now) {
    if (joining_) finish_joining(now);
    if (!state_ || state_->paused || overlay_.is_alone()) {
        round_.reset();
    } else if (now >= (round_ ? round_->changed : state_->at) + options_.tuning.round_quiet) {
        begin_round(now, round_ ? round_->number + 1 : 0);
    }
    return overlay_.poll_datagrams(now, [&] { return report(now); });
}

std::vector<std::string> Peer::poll_notices() {
    std::vector<std::string> notices = overlay_.poll_notices();
    for (std::string& notice : std::exchange(notices_, {})) notices.push_back(std::move(notice));
    return notices;
}

void Peer::finish_joining(WallTime now) {
    if (!joining_->is_done(now, neighbours() + (overlay_.is_knocking() ? 1 : 0))) return;
    const auto found = joining_->result(now);
    joining_.reset();
    if (!found && overlay_.is_knocking())
        notices_.emplace_back("nobody who was in this room answers, so it starts afresh");
    const Founding founding{overlay_.incarnation(), now};
    adopt(found.value_or(RoomState{
        founding, {0, overlay_.self()}, options_.film, options_.paused, 1, now, options_.start}));
    for (const Command& command : std::exchange(early_commands_, {})) handle_command(now, command);
}

/// A whole round trip, so that news also reaches those who get it second-hand.
Duration Peer::notice() const {
    Duration notice = latency_;
    for (const Neighbour* neighbour : overlay_.neighbours()) {
        notice = std::max(notice, std::min<Duration>(neighbour->clock.round_trip(), 1s) +
                                      std::min(neighbour->latency, options_.tuning.most_latency));
    }
    return notice;
}

/// Every peer that defers one revision makes the same next one, so they need not agree on who does.
void Peer::defer_start(WallTime now) {
    const PeerTuning& tuning = options_.tuning;
    const bool last_chance = now + notice() + tuning.leads.resume >= state_->at;
    if (!last_chance || overlay_.is_alone() || state_->revision.deferrals >= tuning.most_deferrals)
        return;
    RoomState deferred = *state_;
    ++deferred.revision.deferrals;
    deferred.at += tuning.deferral;
    adopt(deferred);
}

void Peer::hear_state(const RoomState& heard) {
    if (!heard.supersedes(*state_)) return;
    const auto neighbours = overlay_.neighbours();
    const auto author = std::ranges::find(neighbours, heard.revision.author, &Neighbour::id);
    const bool named = author != neighbours.end() && !(*author)->name.empty();
    const bool is_change = heard.founding.founder == state_->founding.founder &&
                           (heard.revision.counter != state_->revision.counter ||
                            heard.revision.author != state_->revision.author);
    if (is_change)
        notices_.push_back(describe_change(named ? (*author)->name : "someone", *state_, heard));
    adopt(heard);
}

void Peer::adopt(const RoomState& state) {
    if (!state_ || state_->film != state.film) {
        if (auto notice = film_mismatch(options_.film, state.film))
            notices_.push_back(std::move(*notice));
    }
    state_ = state;
    round_.reset();
    playback_ = {};
    in_flow_ = false;
    reference_is_own_ = false;
    overlay_.hurry();
}

void Peer::hear_round(WallTime now, WallTime sent, RoundReport heard) {
    if (!round_ || heard.number > round_->number) begin_round(now, heard.number);
    if (heard.number != round_->number) return;
    heard.summary.tally.mean -= scaled(sent - round_->began, state_->speed);
    if (round_->algorithm.merge(heard.summary)) {
        round_->changed = now;
        overlay_.hurry();
    }
}

void Peer::begin_round(WallTime now, std::uint32_t number) {
    std::size_t filter_bits = options_.tuning.filter_bits;
    if (round_) {
        conclude_round();
        filter_bits = round_->algorithm.summary().members.bits();
    }
    round_ = {number, now, now, MergeForward(overlay_.self(), own_tally(now), filter_bits)};
    overlay_.hurry();
}

void Peer::conclude_round() {
    const MergeForward& algorithm = round_->algorithm;
    const Summary& summary = algorithm.summary();
    // Those adrift decide only if nobody who was missed could have been in the flow.
    const bool complete = std::ranges::all_of(
        overlay_.neighbours(), [&](const Neighbour* each) { return algorithm.includes(each->id); });
    if (summary.count < 2 ||
        summary.tally.standing < (complete ? Standing::adrift : Standing::in_flow))
        return;
    state_->at = round_->began;
    state_->position = summary.tally.mean;
    agreed_among_ = summary.count;
    reference_is_own_ = false;
}

Tally Peer::own_tally(WallTime now) const {
    const Duration age = now - playback_.time;
    const bool has_say = playback_.activity != Activity::idle &&
                         age <= options_.tuning.report_life &&
                         same_length(options_.film, state_->film);
    if (!has_say) return {};
    const Duration played =
        playback_.activity == Activity::playing ? scaled(age, state_->speed) : 0s;
    return {in_flow_ ? Standing::in_flow : Standing::adrift, options_.weight,
            playback_.position + played};
}

Report Peer::report(WallTime now) const {
    Report report{.name = options_.name, .latency_ms = static_cast<std::uint16_t>(latency_ / 1ms)};
    if (!state_) return report;
    const auto& [founding, revision, film, paused, speed, at, position] = *state_;
    report.state = {founding.founder,
                    overlay_.own_time(founding.time),
                    revision,
                    film,
                    paused,
                    speed,
                    overlay_.own_time(at),
                    position};
    report.own = own_tally(now);
    if (round_) {
        report.round = {round_->number, round_->algorithm.summary()};
        report.round->summary.tally.mean += scaled(now - round_->began, speed);
    }
    return report;
}

}  // namespace tutti::sync
