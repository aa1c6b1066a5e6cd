#include "sync/peer.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "sync/notices.h"

namespace tutti::sync {
namespace {

RoomState in_our_time(const StateReport& report, const ClockEstimate& clock) {
    return {.founding = {report.founder, clock.to_local(report.founded)},
            .revision = report.revision,
            .film = report.film,
            .paused = report.paused,
            .speed = report.speed,
            .at = clock.to_local(report.at),
            .position = report.position,
            .shortfall = report.shortfall,
            .waits = report.waits,
            .holding = report.holding,
            .prelude = report.prelude};
}

StateReport report_of(const RoomState& state, const Overlay& overlay) {
    return {.founder = state.founding.founder,
            .founded = overlay.own_time(state.founding.time),
            .revision = state.revision,
            .film = state.film,
            .paused = state.paused,
            .speed = state.speed,
            .at = overlay.own_time(state.at),
            .position = state.position,
            .shortfall = state.shortfall,
            .waits = state.waits,
            .holding = state.holding,
            .prelude = state.prelude};
}

}  // namespace

Peer::Peer(PeerOptions options, RoomKey key, Incarnation incarnation, WallTime now)
    : options_(std::move(options)),
      arrived_(now),
      overlay_(std::move(key), incarnation, options_.name, now, options_.tuning.overlay),
      reference_(options_.tuning.reference),
      board_(options_.credentials, incarnation, options_.tells_chat) {
    if (options_.film) handle_film(0, *options_.film, options_.film_start);
    if (authority().is_host()) board_.restrict(options_.restricts);
}

void Peer::handle_contacts(WallTime now, PeerId self, Contacts contacts) {
    overlay_.introduce(now, self, std::move(contacts));
    if (state_ || joining_) return;
    joining_.emplace(now, options_.coarse);
    if (overlay_.directory().members() <= 1) finish_joining(now);
}

void Peer::handle_datagram(WallTime now, const Route& from, ByteView bytes) {
    auto arrival = overlay_.handle_datagram(now, from, bytes);
    if (!arrival) return;
    if (arrival->slept) reference_.doubt();
    board_.hear(age(now), *arrival, overlay_);
    if (!arrival->report.state) return;
    const ClockEstimate& clock = arrival->from->clock;
    const RoomState heard = in_our_time(*arrival->report.state, clock);
    if (!is_credible(now, heard)) return;

    if (!joining_) {
        hear_state(now, heard, *arrival);
        if (!heard.is_version_of(*state_)) return;
        // It is unsigned, so in a restricted room it would let anyone lead the others forward.
        if (!authority().is_restricted()) reference_.hear_ceiling(now, *state_, heard);
        reference_.hear(now, *state_, std::move(*arrival), overlay_);
    } else if (clock.samples() >= 2 && is_genuine(heard, *arrival)) {
        // The first round trip may have waited for anything, such as a NAT to open.
        joining_->add(
            now, arrival->from->id,
            {heard, arrival->report.own.value_or(Tally{}), arrival->sent, clock.round_trip()});
    }
}

void Peer::handle_sleep(Duration span) {
    if (state_ && !state_->paused) state_->shortfall += scaled(span, state_->speed);
}

void Peer::handle_playback(const Playback& playback) {
    latency_ = std::clamp(playback.latency, latency_, options_.tuning.most_latency);
    if (std::exchange(wake_up_, playback.wake_up) != playback.wake_up) overlay_.tell_all();
    const std::optional<RoomState>& state = followed();
    if (!state || playback.revision != state->revision || playback.item != state->film.item())
        return;
    seat_.observe(*state, playback);
    if (is_out()) return;
    if (!state_->paused && playback.time >= state_->at)
        reference_.observe(*state_, playback, overlay_.is_alone());
    follow(playback);
}

void Peer::handle_film(ItemId item, const Film& film, MediaTime start) {
    seat_.open(item, film, start);
    if (state_) reference_.restart(*state_, seat_.has_say(*state_));
}

void Peer::handle_failure(ItemId item) {
    seat_.fail(item);
    overlay_.tell_all();
}

std::vector<Datagram> Peer::poll_datagrams(WallTime now) {
    const auto report_to = [&](const Neighbour& to) { return report(now, to); };
    if (state_) {
        if (const auto stand_in = seat_.stand_in(now, *state_)) follow(*stand_in);
        if (authority().may_steer()) do_duties(now);
    }
    board_.poll(now, overlay_);
    if (!state_) {
        std::vector<Datagram> datagrams = overlay_.poll_datagrams(now, report_to);
        if (joining_ && joining_->is_done(now, overlay_.neighbours().size() +
                                                   (overlay_.directory().is_knocking() ? 1 : 0)))
            finish_joining(now);
        return datagrams;
    }
    reference_.poll(now, *state_, overlay_);
    const Attendance present = attendance(now);
    for (const Neighbour* neighbour : overlay_.neighbours()) {
        const bool is_asked = state_->prelude == Prelude::ready_check;
        if (!present.agrees(*neighbour) || (is_asked && present.is_overdue(*neighbour)))
            overlay_.insist(now, neighbour->id);
    }
    std::ranges::move(waiting_.poll_notices(now, *state_, overlay_.neighbours()),
                      std::back_inserter(notices_));
    return overlay_.poll_datagrams(now, report_to);
}

std::vector<std::string> Peer::poll_notices() {
    std::vector<std::string> notices = overlay_.poll_notices();
    for (std::string& notice : std::exchange(notices_, {})) notices.push_back(std::move(notice));
    if (state_) std::ranges::move(board_.poll_notices(age(arrived_)), std::back_inserter(notices));
    return notices;
}

bool Peer::has_more() const {
    if (!state_) return false;
    if (followed()->film != state_->film) return true;
    if (overlay_.is_stranded() && seat_.has_failed(*state_)) return false;
    const auto steers = [this](const Neighbour* each) { return authority().may_steer(*each); };
    return waiting_item({}) != nullptr &&
           (authority().may_steer() || std::ranges::any_of(overlay_.neighbours(), steers));
}

std::string Peer::name_of(PeerId id) const {
    if (id == overlay_.self())
        return overlay_.name().empty() ? fmt::format("viewer {}", id) : overlay_.name();
    const Neighbour* neighbour = find_neighbour(overlay_.neighbours(), id);
    return neighbour != nullptr && !neighbour->name.empty() ? neighbour->name : "someone";
}

std::size_t Peer::others() const {
    const std::size_t near = overlay_.neighbours().size();
    const Directory& directory = overlay_.directory();
    return near > 0 && directory.is_crowd() ? std::max(near + 1, directory.members()) - 1 : near;
}

std::vector<std::string> Peer::awaited(WallTime now) const {
    return state_ && !is_out() ? waiting_.awaited(now, *state_, overlay_.neighbours())
                               : std::vector<std::string>{};
}

void Peer::finish_joining(WallTime now) {
    const auto found = joining_->result(now);
    joining_.reset();
    if (!found && overlay_.directory().members() > 1)
        notices_.emplace_back("nobody who was in this room answers, so it starts afresh");
    // Only the host can vouch for what it found. Anyone else asks for the warrant.
    decree(found.value_or(RoomState{.founding = {overlay_.incarnation(), now},
                                    .revision = {0, overlay_.self()},
                                    .film = seat_.film().value_or(Film{}),
                                    .paused = options_.paused,
                                    .at = now,
                                    .position = options_.start,
                                    .waits = options_.waits}));
    for (const std::string& text : std::exchange(early_lines_, {})) handle_chat(now, text);
    for (const Command& command : std::exchange(early_commands_, {})) {
        if (authority().may_steer()) handle_command(now, command);
    }
}

/// One that is not would freeze the room, or leave no revision to supersede it.
bool Peer::is_credible(WallTime now, const RoomState& heard) const {
    constexpr Duration farthest_start = 30s;
    constexpr std::uint32_t most_missed_changes = 100'000;
    const bool same_room = state_ && heard.founding.founder == state_->founding.founder;
    const std::uint32_t known =
        same_room ? std::min(state_->revision.counter, heard.revision.counter) : 0;
    return heard.at < now + farthest_start &&
           (!same_room || heard.revision.counter - known < most_missed_changes);
}

void Peer::hear_state(WallTime now, const RoomState& heard, const Overlay::Arrival& arrival) {
    const bool is_restricted = authority().is_restricted();
    // A peer of Tutti 0.1 passes a state on without its prelude.
    const bool completes = heard.is_version_of(*state_) && heard.prelude > state_->prelude;
    // When a room was founded cannot be signed, so there it decides nothing.
    const bool is_newer = is_restricted
                              ? !authority().warrant() || heard.revision > state_->revision
                              : heard.supersedes(*state_) || completes;
    if (!is_newer || !is_genuine(heard, arrival)) return;

    RoomState next = heard;
    if (heard.founding.founder == state_->founding.founder) {
        if (is_restricted) next.founding = state_->founding;
        const Revision ours = state_->revision;
        const bool is_change =
            heard.revision.counter != ours.counter || heard.revision.author != ours.author;
        // Several may do one duty at once, such as going on to the next film.
        const bool is_repeated = heard.revision.counter == ours.counter &&
                                 heard.position == state_->position &&
                                 heard.paused == state_->paused && heard.speed == state_->speed;
        if (is_change && !is_repeated) {
            notices_.push_back(describe_change(name_of(heard.revision.author), *state_, heard));
            note_change(now, heard);
        }
    }
    authority().keep_warrant(arrival.report.warrant);
    adopt(next);
}

bool Peer::is_genuine(const RoomState& heard, const Overlay::Arrival& arrival) const {
    return !authority().is_restricted() ||
           authority().admits(heard, arrival.report.warrant, arrival.from->incarnation,
                              overlay_.neighbours());
}

/// States do not say what was done to them, but a seek shows.
void Peer::note_change(WallTime now, const RoomState& next) {
    constexpr Duration least_seek = 1s;
    if (next.film != state_->film) return last_seek_.reset();
    const OwnSeat::Bounds bounds = seat_.bounds(*state_);
    const auto position_at = [&](WallTime time) {
        return std::clamp(state_->position_at(std::max(time, state_->at)), bounds.first,
                          bounds.last);
    };
    if (!next.holding && abs(next.position - position_at(next.at)) > least_seek)
        last_seek_ = {name_of(next.revision.author), position_at(now), next.position, now};
}

void Peer::adopt(const RoomState& state) {
    const bool is_other_film = !state_ || state_->film != state.film;
    if (is_other_film && seat_.film() && !options_.shares && state.film.item() == 0) {
        if (auto notice = film_mismatch(*seat_.film(), state.film))
            notices_.push_back(std::move(*notice));
    }
    state_ = state;
    changed_at_ = state.at;
    reference_.restart(state, seat_.has_say(state));
    overlay_.tell_all();
}

/// Makes the room wait for our player, if it should.
void Peer::follow(const Playback& playback) {
    const WallTime now = playback.time;
    const auto needs = [&] {
        return std::pair(waiting_.is_loading(), waiting_.needs_hold(now, *state_));
    };
    const auto before = needs();
    waiting_.observe(*state_, playback, overlay_.self());
    // One who may not steer depends on being heard.
    const bool has_news =
        authority().may_steer() ? before.first && !needs().first : before != needs();
    if (has_news) overlay_.tell_all();
    if (overlay_.is_alone() || !authority().may_steer()) return;
    defer(now);
    if (waiting_.needs_hold(now, *state_)) steer(now, Hold{}, overlay_.self());
}

Bearing Peer::bearing(WallTime now) const {
    if (!state_) return {.presence = Presence::buffering};
    Bearing bearing = seat_.bearing(now, *state_);
    bearing.wants_hold = waiting_.needs_hold(now, *state_);
    bearing.wants_warrant = authority().is_restricted() && !authority().warrant();
    return bearing;
}

Report Peer::report(WallTime now, const Neighbour& to) {
    Report report{.condition = Condition{static_cast<std::uint16_t>(latency_in_room() / 1ms),
                                         waiting_.is_loading(), waiting_.keeps_stalling(now),
                                         options_.shares, bearing(now)}};
    report.condition->bearing->knows_key = to.key.has_value();
    if (state_) {
        report.state = report_of(*state_, overlay_);
        if (!to.state) report.own = reference_.own_tally(now, *state_);  // it is joining
        report.round = reference_.report(now, to.id);
    }
    board_.fill(report, to);
    return report;
}

Stamp Peer::age(WallTime now) const {
    return state_ ? static_cast<Stamp>(std::max<Duration>(0s, now - state_->founding.time) / 1ms)
                  : 0;
}

}  // namespace tutti::sync
