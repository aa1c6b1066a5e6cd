#include "app/settings/defaults.h"

#include <algorithm>
#include <cstdlib>

#include "app/viewer/comfort.h"
#include "base/text.h"

namespace tutti::app {
namespace {

std::optional<sync::Address> address_in(const std::string& text, std::string_view setting,
                                        std::optional<std::uint16_t> default_port) {
    if (text.empty()) return std::nullopt;
    auto address = sync::parse_address(text, default_port);
    if (!address || text.find_first_of("/ ") != std::string::npos) {
        throw Error(
            "the settings give \"{0}\" as {1}; write it like 192.0.2.1{2} or [2001:db8::1]{2}",
            printable(text), setting, default_port ? "" : ":7700");
    }
    return address;
}

}  // namespace

ViewerOptions with_defaults(ViewerOptions options, const Settings& settings) {
    const char* login = std::getenv("USER");
    if (options.name.empty()) options.name = settings.name;
    if (options.name.empty() && login != nullptr) options.name = login;
    options.volume = options.volume.value_or(settings.volume);
    options.audio_delay = options.audio_delay.value_or(
        std::clamp(settings.sound_delay, Comfort::least_delay, Comfort::most_delay));

    // These are wishes. Unlike an option's, they need no complaint if the film cannot meet them.
    dash::Preferences& preferences = options.stream.preferences;
    const dash::Preferences wished =
        with_request({}, {.alang = settings.sound_languages, .slang = settings.subtitle_languages});
    if (!options.tracks.alang && !wished.audio.languages.empty())
        preferences.audio.languages = wished.audio.languages;
    if (!options.tracks.slang && !wished.text.languages.empty())
        preferences.text.languages = wished.text.languages;

    options.spare_server = settings.server;
    if (options.role == Role::host && options.server.empty() && !options.listen &&
        !options.public_address) {
        options.server = settings.server;
        if (!options.server.empty()) return options;
        options.listen = address_in(settings.listen, "the address to listen on", std::nullopt);
        options.public_address = address_in(settings.public_address, "your router's address", 0);
    }
    return options;
}

}  // namespace tutti::app
