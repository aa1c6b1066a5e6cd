#include "sync/peer.h"

#include <algorithm>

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
            .holding = report.holding};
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
            .holding = state.holding};
}

}  // namespace

Peer::Peer(PeerOptions options, RoomKey key, Incarnation incarnation, WallTime now)
    : options_(std::move(options)),
      overlay_(std::move(key), incarnation, options_.name, now, options_.tuning.overlay),
      reference_(options_.tuning.reference) {
    if (options_.film) handle_film(*options_.film, options_.film_start);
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
    hear_chat(*arrival);
    if (!arrival->report.state) return;
    const ClockEstimate& clock = arrival->from->clock;
    const RoomState heard = in_our_time(*arrival->report.state, clock);
    if (!is_credible(now, heard)) return;

    if (!joining_) {
        hear_state(heard);
        if (heard.is_version_of(*state_))
            reference_.hear(now, *state_, heard, std::move(*arrival), overlay_);
    } else if (clock.samples() >= 2) {
        // The first round trip may have waited for anything, such as a NAT to open.
        joining_->add(
            now, arrival->from->id,
            {heard, arrival->report.own.value_or(Tally{}), arrival->sent, clock.round_trip()});
    }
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

void Peer::handle_chat(const std::string& text) {
    const std::string name =
        overlay_.name().empty() ? fmt::format("viewer {}", overlay_.self()) : overlay_.name();
    chat_.add({overlay_.incarnation() + ++lines_said_, name, text});
    overlay_.tell_all();
}

void Peer::handle_playback(const Playback& playback) {
    const WallTime now = playback.time;
    latency_ = std::clamp(playback.latency, latency_, options_.tuning.most_latency);
    if (!state_ || playback.revision != state_->revision) return;
    const bool was_loading = waiting_.is_loading();
    waiting_.observe(*state_, playback, overlay_.self());
    if (was_loading && !waiting_.is_loading()) overlay_.tell_all();
    if (!state_->paused && now >= state_->at)
        reference_.observe(*state_, playback, overlay_.is_alone());
    if (overlay_.is_alone()) return;
    if (const auto deferred =
            waiting_.deferred(now, *state_, notice() + options_.tuning.leads.resume))
        adopt(*deferred);
    if (waiting_.needs_hold(now, *state_)) handle_command(now, Hold{});
}

void Peer::handle_film(const Film& film, MediaTime start) {
    options_.film = film;
    first_ = start;
    last_ = film.length > 0s ? start + film.length : forever;
    if (state_) reference_.restart(*state_, same_length(film, state_->film));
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
    const auto report_to = [&](const Neighbour& to) { return report(now, to); };
    if (!state_) {
        std::vector<Datagram> datagrams = overlay_.poll_datagrams(now, report_to);
        if (joining_ && joining_->is_done(now, overlay_.neighbours().size() +
                                                   (overlay_.directory().is_knocking() ? 1 : 0)))
            finish_joining(now);
        return datagrams;
    }
    reference_.poll(now, *state_, overlay_);
    chat_.follow(overlay_.neighbours());
    for (const Neighbour* neighbour : overlay_.neighbours()) {
        const auto& theirs = neighbour->state;
        const bool agrees = theirs && theirs->founder == state_->founding.founder &&
                            theirs->revision == state_->revision;
        if (!agrees || chat_.has_pending(neighbour->id)) overlay_.insist(now, neighbour->id);
    }
    std::ranges::move(waiting_.poll_notices(now, *state_, overlay_.neighbours()),
                      std::back_inserter(notices_));
    return overlay_.poll_datagrams(now, report_to);
}

std::vector<std::string> Peer::poll_notices() {
    std::vector<std::string> notices = overlay_.poll_notices();
    for (std::string& notice : std::exchange(notices_, {})) notices.push_back(std::move(notice));
    return notices;
}

std::size_t Peer::others() const {
    const std::size_t near = overlay_.neighbours().size();
    const Directory& directory = overlay_.directory();
    return near > 0 && directory.is_crowd() ? std::max(near + 1, directory.members()) - 1 : near;
}

std::vector<std::string> Peer::awaited(WallTime now) const {
    return state_ ? waiting_.awaited(now, *state_, overlay_.neighbours())
                  : std::vector<std::string>{};
}

void Peer::finish_joining(WallTime now) {
    const auto found = joining_->result(now);
    joining_.reset();
    if (!found && overlay_.directory().members() > 1)
        notices_.emplace_back("nobody who was in this room answers, so it starts afresh");
    adopt(found.value_or(RoomState{.founding = {overlay_.incarnation(), now},
                                   .revision = {0, overlay_.self()},
                                   .film = options_.film.value_or(Film{}),
                                   .paused = options_.paused,
                                   .at = now,
                                   .position = options_.start,
                                   .waits = options_.waits}));
    for (const Command& command : std::exchange(early_commands_, {})) handle_command(now, command);
}

/// A whole round trip, so that news also reaches those who get it second-hand. In a crowd it has
/// more hands to pass through.
Duration Peer::notice() const {
    const Duration most = options_.tuning.most_latency;
    const Directory& directory = overlay_.directory();
    const double trips = directory.is_crowd()
                             ? std::max(1.0, std::log10(static_cast<double>(directory.members())))
                             : 1;
    Duration notice = latency_;
    for (const Neighbour* neighbour : overlay_.neighbours()) {
        notice =
            std::max(notice, std::min(scaled(neighbour->clock.round_trip(), trips), most) +
                                 std::min<Duration>(neighbour->condition.latency_ms * 1ms, most));
    }
    return notice;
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

void Peer::hear_state(const RoomState& heard) {
    if (!heard.supersedes(*state_)) return;
    const Neighbours neighbours = overlay_.neighbours();
    const auto author = std::ranges::find(neighbours, heard.revision.author, &Neighbour::id);
    const bool named = author != neighbours.end() && !(*author)->name.empty();
    const bool is_change = heard.founding.founder == state_->founding.founder &&
                           (heard.revision.counter != state_->revision.counter ||
                            heard.revision.author != state_->revision.author);
    if (is_change)
        notices_.push_back(describe_change(named ? (*author)->name : "someone", *state_, heard));
    adopt(heard);
}

void Peer::hear_chat(const Overlay::Arrival& arrival) {
    const PeerId from = arrival.from->id;
    const bool had_pending = chat_.has_pending(from);
    if (const ChatLine* line = chat_.hear(from, arrival.report)) {
        notices_.push_back(fmt::format("{} says: {}", line->name, line->text));
        overlay_.tell_all();
    } else if (had_pending && arrival.report.chat_receipt && chat_.has_pending(from)) {
        overlay_.tell(from);
    }
}

void Peer::adopt(const RoomState& state) {
    if (options_.film && !options_.shares && (!state_ || state_->film != state.film)) {
        if (auto notice = film_mismatch(*options_.film, state.film))
            notices_.push_back(std::move(*notice));
    }
    state_ = state;
    reference_.restart(state, options_.film && same_length(*options_.film, state.film));
    overlay_.tell_all();
}

Report Peer::report(WallTime now, const Neighbour& to) const {
    Report report{.condition =
                      Condition{static_cast<std::uint16_t>(latency_ / 1ms), waiting_.is_loading(),
                                waiting_.keeps_stalling(now), options_.shares}};
    if (state_) {
        report.state = report_of(*state_, overlay_);
        if (!to.state) report.own = reference_.own_tally(now, *state_);  // it is joining
        report.round = reference_.report(now, to.id);
    }
    chat_.fill(report, to.id);
    return report;
}

}  // namespace tutti::sync
