#pragma once

#include <filesystem>

#include "app/desktop/file_dialog.h"
#include "app/desktop/folder.h"
#include "app/gui/kit/ui.h"

namespace tutti::app::gui {

/// Asks for a film: by the desktop's own dialog where there is one, and otherwise by a list.
class FileChooser {
public:
    explicit FileChooser(std::function<void(const std::string&)> on_choice);

    /// Returns false once it is done.
    bool draw(Ui& ui);
    bool is_modal() const { return !dialog_; }

private:
    bool draw_list(Ui& ui);
    void enter(const std::filesystem::path& folder);

    std::function<void(const std::string&)> on_choice_;
    std::optional<FileDialog> dialog_;
    std::filesystem::path folder_;
    std::vector<FolderEntry> entries_;
    std::string complaint_;
};

}  // namespace tutti::app::gui
