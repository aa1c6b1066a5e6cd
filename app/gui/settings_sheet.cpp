#include "app/gui/settings_sheet.h"

#include "app/gui/kit/widgets.h"
#include "base/text.h"

namespace tutti::app::gui {

SettingsSheet::SettingsSheet(SettingsFile& file)
    : file_(file),
      entries_{{{&Settings::name, "Your name", "As your friends see it"},
                {&Settings::sound_languages, "Sound", "Languages, such as de, en"},
                {&Settings::subtitle_languages, "Subtitles", "Languages, such as en"},
                {&Settings::public_address, "Your router", "Its public address"},
                {&Settings::server, "Server", "None: friends connect to you"}}} {
    for (Entry& entry : entries_) {
        entry.field.set(file.get().*entry.value);
        entry.first_text = entry.field.text();
    }
    entries_.front().field.focus();
}

bool SettingsSheet::draw(Ui& ui) {
    bool is_done = false;
    const bool stays = sheet(ui, "Settings", {460, 336}, [&](Rect area) {
        area = area.inset(theme::gap, 0);
        for (Entry& entry : entries_) {
            Rect row = area.cut_top(theme::row, 6);
            ui.label(row.cut_left(96), entry.label, theme::body);
            if (entry.field.draw(ui, row, entry.hint)) is_done = true;
        }
        ui.paragraph(area,
                     "Friends outside your network need one of these two: a router that forwards "
                     "port 7700, or a machine running “tutti serve”.",
                     theme::small);
        Rect foot = area.cut_bottom(theme::row + 4).cut_top(theme::row);
        if (button(ui, foot.cut_right(80, 6), "Done", Look::primary)) is_done = true;
        if (!file_.get().recent.empty() &&
            button(ui, foot.cut_right(button_width(ui, "Forget recent films")),
                   "Forget recent films"))
            file_.change([](Settings& settings) { settings.recent.clear(); });
    });
    if (stays && !is_done) return true;
    file_.change([this](Settings& settings) {
        for (const Entry& entry : entries_) {
            if (entry.field.text() != entry.first_text)
                settings.*entry.value = trimmed(entry.field.text());
        }
    });
    return false;
}

}  // namespace tutti::app::gui
