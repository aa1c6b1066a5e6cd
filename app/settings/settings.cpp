#include "app/settings/settings.h"

#include <algorithm>
#include <cstdlib>

#include "app/settings/format.h"
#include "app/settings/private_file.h"
#include "base/text.h"

namespace tutti::app {
namespace {

namespace fs = std::filesystem;

/// The XDG specification has a relative path ignored.
fs::path folder_in(const char* variable) {
    const char* value = std::getenv(variable);
    return value != nullptr && value[0] == '/' ? value : "";
}

fs::path default_path() {
    fs::path folder = folder_in("XDG_CONFIG_HOME");
    if (folder.empty() && !folder_in("HOME").empty()) folder = folder_in("HOME") / ".config";
    return folder.empty() ? folder : folder / "tutti" / "settings.json";
}

/// What still leads to the source from another folder, and is no secret. Empty if nothing does.
std::string lasting_form(std::string source) {
    if (source.empty() || lowercase(source).find("tutti://") != std::string::npos) return {};
    const auto scheme_end = source.find("://");
    if (scheme_end == std::string::npos || source.find('/') < scheme_end) {
        std::error_code no_folder;
        return fs::absolute(source, no_folder);
    }
    const auto authority = scheme_end + 3;
    const auto user_end = source.rfind('@', source.find_first_of("/?#", authority));
    if (user_end != std::string::npos && user_end >= authority)
        source.erase(authority, user_end + 1 - authority);
    return source;
}

/// A damaged file is set aside, and so reads as empty.
std::string intact_text(const PrivateFile& file, const Notify& notify) {
    std::string text = file.read();
    try {
        parse_settings(text);
        return text;
    } catch (const Error& damage) {
        notify(fmt::format("the settings file is damaged, as {}; it is kept as {}", damage.what(),
                           printable(file.set_aside().string())));
        return {};
    }
}

}  // namespace

void Settings::remember(Recent item) {
    item.source = lasting_form(std::move(item.source));
    if (item.source.empty()) return;
    std::erase_if(recent, [&item](const Recent& each) { return each.source == item.source; });
    recent.insert(recent.begin(), std::move(item));
    recent.resize(std::min(recent.size(), most_recent));
}

SettingsFile::SettingsFile(Notify notify) : SettingsFile(default_path(), std::move(notify)) {}

SettingsFile::SettingsFile(fs::path path, Notify notify)
    : path_(std::move(path)), notify_(std::move(notify)) {
    if (std::error_code unknown; !fs::exists(path_, unknown) && !unknown) return;
    attempt(
        [this] { settings_ = stored_ = parse_settings(intact_text(PrivateFile(path_), notify_)); });
}

void SettingsFile::change(const std::function<void(Settings&)>& edit) {
    std::optional<PrivateFile> file;
    std::string text;
    const bool is_read = attempt([&] {
        if (path_.empty()) throw Error("neither XDG_CONFIG_HOME nor HOME is set");
        text = intact_text(file.emplace(path_), notify_);
        // If the file has gone, what this process knows is all that is left.
        if (text.empty()) stored_ = {};
        settings_ = parse_settings(with_changes(text, stored_, settings_));
        stored_ = parse_settings(text);
    });
    edit(settings_);
    if (is_read && settings_ != stored_ &&
        attempt([&] { file->write(with_changes(text, stored_, settings_)); }))
        stored_ = settings_;
}

bool SettingsFile::attempt(const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const Error& error) {
        if (!std::exchange(has_complained_, true)) {
            notify_(fmt::format("settings cannot be kept{}{}: {}", path_.empty() ? "" : " in ",
                                printable(path_.string()), error.what()));
        }
        return false;
    }
}

}  // namespace tutti::app
