#pragma once

#include "app/gui/surface.h"
#include "app/gui/theatre.h"
#include "app/settings/settings.h"

namespace tutti::app::gui {

/// A session in a window: its pictures at their times, its subtitles and its title.
class Showing {
public:
    /// Begins to play.
    Showing(std::shared_ptr<Session> session, Surface& surface, Notices& notices,
            const Navigation& navigation);
    ~Showing();

    /// Takes in the session's state, and the picture if one is due.
    void update(WallTime now);
    player::Overlay overlay(WallTime now) const;
    /// When to update again.
    WallTime next_update(WallTime now) const;
    /// How far the user's own films have come, and the volume and delay if they were changed.
    void remember(Settings& settings) const;

    Session& session() { return *session_; }
    Theatre& theatre() { return theatre_; }

private:
    void turn_to(const std::shared_ptr<Viewer>& viewer);
    void note_progress(const Snapshot& snapshot);
    std::string title() const;

    std::shared_ptr<Session> session_;
    Surface& surface_;
    Theatre theatre_;
    const Comfort first_comfort_;
    std::weak_ptr<Viewer> shown_;
    MediaTime picture_time_;
    std::vector<Recent> watched_;
    bool shows_own_film_ = false;  // the last of those
};

}  // namespace tutti::app::gui
