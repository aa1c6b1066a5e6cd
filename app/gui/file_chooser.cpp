#include "app/gui/file_chooser.h"

#include "app/gui/kit/widgets.h"
#include "base/error.h"

namespace tutti::app::gui {
namespace {

constexpr const char* title = "Choose a film";

/// Returns whether it was chosen.
bool draw_entry(Ui& ui, Rect row, const FolderEntry& entry, const Rect& view) {
    const bool clicked = pad(ui, row, entry.name).clicked;
    if (row.bottom() < view.y || row.y > view.bottom()) return clicked;
    draw_icon(ui, entry.is_folder ? Icon::folder : Icon::film, row.cut_left(36, 2),
              entry.is_folder ? theme::dim : theme::accent);
    ui.label(row, entry.name, theme::body);
    return clicked;
}

}  // namespace

FileChooser::FileChooser(std::function<void(const std::string&)> on_choice)
    : on_choice_(std::move(on_choice)) {
    if (FileDialog::is_available()) dialog_.emplace(title);
    const char* home = std::getenv("HOME");
    enter(home != nullptr ? home : "/");
}

bool FileChooser::draw(Ui& ui) {
    if (!dialog_) return draw_list(ui);
    const auto answer = dialog_->poll();
    if (!answer) return true;
    dialog_.reset();
    if (answer->path) on_choice_(*answer->path);
    return answer->failed;
}

bool FileChooser::draw_list(Ui& ui) {
    std::optional<FolderEntry> chosen;
    const bool stays = sheet(ui, title, {520, 460}, [&](Rect area) {
        if (ui.take(Key::down)) ui.move_focus(1);
        if (ui.take(Key::up)) ui.move_focus(-1);
        Rect head = area.cut_top(theme::row, 4);
        if (icon_button(ui, head.cut_left(36, 2), Icon::back, "up", {}) || ui.take(Key::backspace))
            chosen = {"..", true};
        ui.label(head, folder_.string(), theme::body.in(theme::dim));
        if (entries_.empty()) ui.label(area, complaint_, theme::small, Align::centre);
        ui.scroll(folder_.c_str(), area, [&](Rect& rest) {
            for (const FolderEntry& entry : entries_) {
                if (draw_entry(ui, rest.cut_top(theme::row), entry, area)) chosen = entry;
            }
        });
    });
    if (!chosen) return stays;
    const std::filesystem::path path = (folder_ / chosen->name).lexically_normal();
    chosen->is_folder ? enter(path) : on_choice_(path);
    return chosen->is_folder;
}

void FileChooser::enter(const std::filesystem::path& folder) {
    folder_ = folder;
    entries_.clear();
    complaint_ = "There are no films here";
    try {
        entries_ = list_films(folder);
    } catch (const Error& error) {
        complaint_ = capitalised(error.what());
    }
}

}  // namespace tutti::app::gui
