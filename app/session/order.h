#pragma once

#include <variant>

#include "app/viewer/tracks.h"
#include "sync/command.h"

namespace tutti::app {
namespace order {

struct Say {
    std::string text;
};
/// Takes the room back to where it was before the last seek, whoever made that.
struct UndoSeek {};
/// An http or https URL, or a path of the host's or of a lone viewer's.
struct Enqueue {
    std::string source;
};
struct Dequeue {
    std::uint64_t item = 0;
};
struct PlayItem {
    std::optional<std::uint64_t> item;  // none: the next
};
/// Pauses the room, which starts after a countdown once everyone is ready.
struct CheckReady {};
struct SetReady {
    bool ready = true;
};
/// Ends a ready check or its countdown, and leaves the room paused.
struct CallOff {};
/// Whether only the host and those they appoint may steer.
struct Restrict {
    bool on = true;
};
struct Appoint {
    sync::PeerId who = 0;
    bool on = true;
};
struct StepOut {
    bool out = true;
};
/// Answers Company::asks_consent.
struct Consent {
    bool given = false;
};

/// Opens the current film anew, after a failure.
struct Retry {};

// These concern this viewer alone.
struct SetVolume {
    int percent = 100;
};
struct SetMuted {
    bool muted = true;
};
struct SetSoundDelay {
    Duration delay{};
};
/// By an id from Tracks::menu.
struct ChooseTrack {
    dash::Kind kind = dash::Kind::audio;
    std::string id;
};
/// By an id from Tracks::qualities.
struct ChooseQuality {
    std::string id;
};

}  // namespace order

/// All that a window or a script can ask of a session.
using Order = std::variant<sync::Command, TrackRequest, order::Say, order::UndoSeek, order::Enqueue,
                           order::Dequeue, order::PlayItem, order::CheckReady, order::SetReady,
                           order::CallOff, order::Restrict, order::Appoint, order::StepOut,
                           order::Consent, order::Retry, order::SetVolume, order::SetMuted,
                           order::SetSoundDelay, order::ChooseTrack, order::ChooseQuality>;

}  // namespace tutti::app
