#pragma once

#include <array>

#include "app/gui/kit/text_field.h"
#include "app/settings/settings.h"

namespace tutti::app::gui {

/// The settings that are typed. Those that were edited are saved when it closes.
class SettingsSheet {
public:
    explicit SettingsSheet(SettingsFile& file);

    /// Returns false once it has been dismissed.
    bool draw(Ui& ui);

private:
    struct Entry {
        std::string Settings::*value;
        std::string_view label;
        std::string_view hint;
        TextField field{200};
        std::string first_text;
    };

    SettingsFile& file_;
    std::array<Entry, 5> entries_;
};

}  // namespace tutti::app::gui
