#pragma once

#include "app/gui/kit/widgets.h"
#include "app/session/session.h"

namespace tutti::app::gui {

/// What a screen may ask of the window that it is in. Each takes effect after the frame.
struct Navigation {
    struct Opening {
        Role role = Role::play;
        std::string source;
        std::optional<Duration> start;
        /// To carry out once it is open.
        std::vector<Order> orders;
    };

    std::function<void(Opening)> open;
    std::function<void()> go_home;
    std::function<void()> quit;
    std::function<void(std::function<void(const std::string&)>)> choose_file;
    std::function<void(bool)> set_fullscreen;
};

/// All that the parts of the playing screen see of the session, and their one way to change it.
struct Scene {
    Session& session;
    std::shared_ptr<Viewer> viewer;  // null while there is no film
    Snapshot snapshot;
    Company company;
    bool is_fullscreen = false;
    /// If the order is refused, the reason is shown.
    std::function<void(const Order&)> send;
    /// Shows a few words for a moment.
    Notify announce;
    const Navigation& navigation;
};

}  // namespace tutti::app::gui
