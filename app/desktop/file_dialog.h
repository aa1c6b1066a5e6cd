#pragma once

#include <memory>
#include <optional>
#include <string>

namespace tutti::app {

class Child;

/// The desktop's own dialog for choosing a film: kdialog on KDE, else zenity or one of its kin.
class FileDialog {
public:
    struct Answer {
        std::optional<std::string> path;  // none: cancelled, or failed
        bool failed = false;
    };

    static bool is_available();

    /// Returns at once. A dialog that cannot be opened answers that it failed.
    explicit FileDialog(const std::string& title);
    /// Closes it.
    ~FileDialog();

    /// None while the dialog is open. It never waits.
    std::optional<Answer> poll();

private:
    std::unique_ptr<Child> child_;
};

}  // namespace tutti::app
