#include "app/settings/defaults.h"

#include <algorithm>
#include <cstdlib>

#include "app/viewer/comfort.h"

namespace tutti::app {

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
        options.listen = sync::parse_address(settings.listen);
        options.public_address = sync::parse_address(settings.public_address, 0);
    }
    return options;
}

}  // namespace tutti::app
