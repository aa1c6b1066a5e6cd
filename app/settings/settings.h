#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "base/error.h"
#include "base/time.h"

namespace tutti::app {

/// A film that was watched, and how far.
struct Recent {
    std::string source;  // an absolute path, or a URL without password
    std::string title;
    Duration position{};
    Duration length{};

    bool operator==(const Recent&) const = default;
};

struct Settings {
    static constexpr std::size_t most_recent = 20;

    std::string name;
    std::string sound_languages;  // separated by commas
    std::string subtitle_languages;
    std::string server;
    std::string listen;  // ADDR:PORT for hosting; empty: the default

    int volume = 100;
    Duration sound_delay{};
    std::vector<Recent> recent;  // newest first
    std::string public_address;  // HOST[:PORT] for invites

    /// Puts it first, in place of an earlier entry for its source. No secret is kept: a URL loses
    /// its user and password, and an invite is ignored.
    void remember(Recent item);

    bool operator==(const Settings&) const = default;
};

/// The settings on disk. Trouble with the file is told once and never thrown: the settings then
/// last as long as this object. For one thread.
class SettingsFile {
public:
    /// $XDG_CONFIG_HOME/tutti/settings.json
    explicit SettingsFile(Notify notify);
    SettingsFile(std::filesystem::path path, Notify notify);

    const Settings& get() const { return settings_; }
    /// Applies `edit` to what the file holds by now, which another Tutti may have changed.
    void change(const std::function<void(Settings&)>& edit);

private:
    bool attempt(const std::function<void()>& action);

    std::filesystem::path path_;  // empty if the user has no home
    Notify notify_;
    Settings settings_;
    Settings stored_;  // differs from settings_ by what could not be saved yet
    bool has_complained_ = false;
};

}  // namespace tutti::app
