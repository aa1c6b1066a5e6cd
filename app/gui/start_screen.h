#pragma once

#include "app/gui/kit/text_field.h"
#include "app/gui/scene.h"
#include "app/gui/settings_sheet.h"

namespace tutti::app::gui {

/// Open, host or join, and what was watched lately.
class StartScreen {
public:
    StartScreen(SettingsFile& settings, const Navigation& navigation);

    void draw(Ui& ui);

private:
    void draw_entry(Ui& ui, Rect& column);
    void draw_recent(Ui& ui, Rect row, const Recent& recent);
    void handle_keys(Ui& ui);
    void submit(std::string_view text, Role role);
    void choose(Role role) const;

    SettingsFile& settings_;
    const Navigation& navigation_;
    TextField link_{dash::max_url_bytes};
    std::string complaint_;
    std::optional<SettingsSheet> sheet_;
    bool shows_keys_ = false;
};

}  // namespace tutti::app::gui
