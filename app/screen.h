#pragma once

#include <functional>
#include <optional>
#include <span>

#include "app/session/session.h"
#include "player/window/keys.h"

namespace tutti::app {

/// A viewer's window: shows its pictures when they are due and acts on its keys. A headless one
/// takes the pictures just the same. Main thread only.
class Screen {
public:
    /// Throws Error if a window is wanted and cannot be had.
    explicit Screen(Session& session);

    /// Returns when to call it again.
    WallTime refresh(WallTime now);
    /// Returns false if the user wants to quit.
    bool handle(const player::Input& input);
    bool has_window() const { return window_.has_value(); }

private:
    void act(player::Action action);
    void announce(std::string message);
    void set_volume(int percent, bool muted);
    player::Overlay overlay(WallTime now, const Snapshot& snapshot) const;
    std::string title(const Snapshot& snapshot) const;

    Session& session_;
    std::shared_ptr<Viewer> viewer_;  // null between films
    std::string name_;
    bool osd_;
    bool takes_pictures_;
    std::optional<player::Window> window_;
    std::optional<player::Overlay> drawn_;  // none: it must be drawn again
    int volume_ = 100;
    bool muted_ = false;
    bool bar_shows_volume_ = false;
    WallTime bar_until_;
    bool hides_subtitles_ = false;
    std::string message_;
    WallTime message_until_;
    MediaTime picture_time_;
};

/// Runs the screens until `carry_on` returns false or the user quits; returns false if the user
/// did.
bool run_screens(std::span<Screen* const> screens, const std::function<bool()>& carry_on);

}  // namespace tutti::app
