#pragma once

#include "sync/agreement/agreement.h"
#include "sync/overlay/overlay.h"
#include "sync/playback.h"

namespace tutti::sync {

struct ReferenceTuning {
    Algorithm algorithm = Algorithm::automatic;
    /// From a start or a seek, so that the players have settled.
    Duration first_round = 1s;
    /// A viewer enters the flow within the first gap and leaves it beyond the second, times the
    /// speed.
    Duration enter_flow = 8ms;
    Duration leave_flow = 25ms;
    /// An older report comes from a player that hangs.
    Duration report_life = 500ms;
    /// With less buffer a viewer cannot speed up, and so weighs more.
    Duration hurrying_buffer = 6s;
};

/// Keeps the position in the room's state agreed, between one revision and the next.
class Reference {
public:
    explicit Reference(ReferenceTuning tuning) : tuning_(tuning) {}

    /// A new revision has come. A viewer who has another film than the room's has no say.
    void restart(const RoomState& state, bool has_say);
    void observe(RoomState& state, const Playback& playback, bool alone);
    /// This machine has slept, so its reference is behind.
    void doubt();
    /// While in doubt, takes a neighbour's word for how far the room can have come.
    void hear_ceiling(WallTime now, RoomState& state, const RoomState& theirs) const;
    /// Takes a neighbour's message about the same revision.
    void hear(WallTime now, RoomState& state, Overlay::Arrival arrival, Overlay& overlay);
    void poll(WallTime now, RoomState& state, Overlay& overlay);

    Tally own_tally(WallTime now, const RoomState& state) const;
    RoundReport report(WallTime now, PeerId to) const;
    /// Of the round under way, with the mean as of `now`.
    Agreement::Result progress(WallTime now) const;
    /// How many peers were in the last round that moved the reference.
    std::size_t agreed_among() const { return agreed_among_; }

private:
    Agreement::Scene scene(WallTime now, const RoomState& state, const Overlay& overlay) const;
    void apply(const Agreement::Effects& effects, WallTime now, RoomState& state, Overlay& overlay);
    /// From the instant that the agreement's tallies refer to.
    Duration played_until(WallTime time) const { return scaled(time - basis_, speed_); }

    ReferenceTuning tuning_;
    std::unique_ptr<Agreement> agreement_;  // none while paused
    WallTime basis_;
    double speed_ = 1;
    bool has_say_ = false;
    std::size_t agreed_among_ = 0;

    Playback playback_;
    bool in_flow_ = false;
    bool was_in_flow_ = false;  // in this revision
    /// After being alone or asleep. Being near such a reference proves nothing.
    bool is_unconfirmed_ = false;
};

/// Whether an honest member of the room could report this.
bool is_plausible(const Tally& tally, WallTime time, const RoomState& state);

}  // namespace tutti::sync
