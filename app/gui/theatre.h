#pragma once

#include "app/gui/controls.h"
#include "app/gui/insight.h"
#include "app/gui/notices.h"
#include "app/gui/side_panel.h"

namespace tutti::app::gui {

/// The playing screen: all that lies over or beside the picture, and what the keys do there.
class Theatre {
public:
    Theatre(Session& session, Notices& notices, const Navigation& navigation);

    /// Takes in the session's state. It is cheap, and needs no frame.
    void observe(WallTime now, bool is_fullscreen);
    /// Whether a frame would draw anything.
    bool is_active(WallTime now) const;
    void draw(Ui& ui);

    const Scene& scene() const { return scene_; }
    void show_invite() { panel_.open(SidePanel::Tab::friends); }
    /// In points: what the panel takes from the picture, and what the subtitles must keep clear of.
    float taken_width(float screen_width) const { return panel_.width(screen_width); }
    float covered_height(WallTime now) const {
        return controls_.are_visible(now) ? Controls::height : 0;
    }
    bool hides_subtitles() const { return hides_subtitles_; }
    bool hides_pointer(WallTime now) const;

private:
    void draw_all(Ui& ui);
    void draw_corner(Ui& ui, Rect area);
    void handle_picture(Ui& ui, Rect area);
    void handle_keys(Ui& ui);
    void escape(Ui& ui);
    void act(Action action);
    void seek_by(Duration distance);
    void change_volume(int change) const;
    void change_sound_delay(Duration change) const;
    void receive(const std::string& source);
    bool shows_wait(WallTime now) const;
    bool shows_reconnection(WallTime now) const;
    bool offers_undo(WallTime now) const;

    Notices& notices_;
    Scene scene_;
    const bool draws_;
    Controls controls_;
    SidePanel panel_;
    ChatView chat_;
    Insight insight_;
    bool shows_insight_ = false;
    bool shows_keys_ = false;
    bool hides_subtitles_ = false;
    WallTime company_due_;
    WallTime connected_at_;
    std::optional<WallTime> waiting_since_;
};

}  // namespace tutti::app::gui
