#include "app/gui/sources.h"

#include <filesystem>

#include "base/text.h"

namespace tutti::app::gui {

std::optional<Navigation::Opening> opening_of(std::string_view text) {
    if (sync::mentions_invite(text)) return {{Role::join, std::string(text)}};
    // A file manager copies one URL a line.
    text = trimmed(split(trimmed(text), '\n').front());
    if (text.size() >= 2 && text.front() == text.back() &&
        (text.front() == '"' || text.front() == '\''))
        text = text.substr(1, text.size() - 2);
    std::string source(text);
    if (dash::is_http(source)) return {{Role::play, source}};
    if (dash::is_file(source)) source = dash::path_of_file_url(source);
    const char* home = std::getenv("HOME");
    if (source.starts_with("~/") && home != nullptr) source.replace(0, 1, home);
    std::error_code ignored;
    if (!source.starts_with('/') && !std::filesystem::exists(source, ignored)) return std::nullopt;
    return {{Role::play, source}};
}

}  // namespace tutti::app::gui
