#include "app/command_line.h"

#include <algorithm>
#include <filesystem>

#include <CLI/CLI.hpp>

#include "base/text.h"
#include "dash/manifest/language.h"

namespace tutti::app {
namespace {

/// Adds an option whose text `read` takes in, or rejects by returning false.
CLI::Option* add_parsed(CLI::App& app, const std::string& name, const std::string& form,
                        const std::string& help, std::function<bool(const std::string&)> read) {
    const auto take = [=, read = std::move(read)](const std::string& text) {
        if (!read(text))
            throw CLI::ValidationError(name, fmt::format("\"{}\" is not a valid {}", text, form));
    };
    return app.add_option_function<std::string>(name, take, help)->type_name(form);
}

template <typename Target>
CLI::Option* add_duration(CLI::App& app, const std::string& name, Target& target, Duration unit,
                          double least, double most, const std::string& help) {
    const auto take = [=, &target](const std::string& text) {
        const double value = parse_number<double>(text).value_or(NAN);
        if (std::isnan(value) || value < least || value > most) {
            throw CLI::ValidationError(
                name, fmt::format("\"{}\" is not a number from {} to {}", text, least, most));
        }
        target = scaled(unit, value);
    };
    return app.add_option_function<std::string>(name, take, help)
        ->type_name(unit == 1s ? "SECONDS" : "MS");
}

template <typename Value>
CLI::Option* add_choice(CLI::App& app, const std::string& name, Value& target,
                        const std::map<std::string, Value>& choices, const std::string& help) {
    const auto take = [&target, choices](const std::string& text) { target = choices.at(text); };
    return app.add_option_function<std::string>(name, take, help)
        ->check(CLI::IsMember(choices))
        ->type_name("");
}

void add_room_options(CLI::App& app, ViewerOptions& viewer) {
    using enum sync::CoarseStrategy;
    app.option_defaults()->group("Watching together");
    CLI::Option* session =
        add_parsed(app, "--session", "KEY", "Join the room with this key, or open it",
                   [&](const std::string& key) {
                       viewer.session = key;
                       return !trimmed(key).empty();
                   });
    app.add_option("--server", viewer.server, "The session server (default: the manifest's host)")
        ->type_name("URL")
        ->needs(session);
    const char* user = std::getenv("USER");
    viewer.name = user != nullptr ? user : "";
    app.add_option("--name", viewer.name, "Shown to the others (default: your login name)")
        ->type_name("NAME");
    add_choice(app, "--coarse", viewer.coarse,
               {{"minimum", minimum},
                {"maximum", maximum},
                {"average", average},
                {"weighted", weighted_average}},
               "Where to join, among the others' positions (default: average)");
}

void add_playback_options(CLI::App& app, ViewerOptions& viewer) {
    app.option_defaults()->group("Playback");
    add_duration(app, "--start", viewer.start, 1s, 0, 1e9,
                 "Where a new room, or a lone viewer, begins");
    app.add_flag("--paused", viewer.paused, "Begin paused, in a new room or alone");
    add_duration(app, "--audio-delay", viewer.audio_delay, 1ms, -40, 2000,
                 "Output latency that the system does not report");
    add_duration(app, "--buffer", viewer.stream.buffer_ahead, 1s, 2, 3600,
                 "How far to download ahead (default: 30)");
    add_parsed(app, "--abr", "{auto,rate}", "How the quality is chosen (both: by throughput)",
               [](const std::string& name) { return name == "auto" || name == "rate"; });
    add_parsed(app, "--amp", "{dynamic}", "How gaps are closed",
               [](const std::string& name) { return name == "dynamic"; });
}

/// `read` gets each use of the option. The text may be a secret, so a complaint does not repeat it.
void add_repeatable(CLI::App& app, const std::string& name, const std::string& form,
                    const std::string& help, std::function<bool(const std::string&)> read) {
    const auto take = [=, read = std::move(read)](const std::vector<std::string>& texts) {
        if (!std::ranges::all_of(texts, read))
            throw CLI::ValidationError(name, fmt::format("it must have the form {}", form));
    };
    app.add_option_function<std::vector<std::string>>(name, take, help)
        ->type_name(form)
        ->allow_extra_args(false);
}

void add_access_options(CLI::App& app, dash::StreamOptions& stream) {
    app.option_defaults()->group("Access");
    add_repeatable(app, "--key", "KID:KEY", "A ClearKey pair, 32 hex digits each; may repeat",
                   [&](const std::string& text) {
                       const auto pair = dash::parse_key_pair(text);
                       if (pair) stream.preferences.keys[pair->first] = pair->second;
                       return pair.has_value();
                   });
    add_repeatable(app, "--header", "\"NAME: VALUE\"", "Sent to the stream's servers; may repeat",
                   [&](const std::string& text) {
                       stream.network.headers.push_back(text);
                       return dash::is_header(text);
                   });
    app.add_option("--ca-file", stream.network.ca_file, "Trust these certificates for HTTPS")
        ->type_name("FILE");
}

void add_track_options(CLI::App& app, TrackRequest& tracks) {
    app.option_defaults()->group("Tracks");
    const auto add = [&app](const std::string& name, const std::string& form,
                            std::optional<std::string>& target, const std::string& help) {
        add_parsed(app, name, form, help, [&target](const std::string& text) {
            return !trimmed(target.emplace(text)).empty();
        });
    };
    add("--alang", "LANG,...", tracks.alang, "The sound's language (default: the locale's)");
    add("--arole", "ROLE", tracks.arole, "The sound's role, such as commentary or description");
    add("--slang", "LANG,...|off", tracks.slang,
        "The subtitles' language (default: the locale's, if the sound is foreign)");
    add("--srole", "ROLE", tracks.srole, "The subtitles' role, such as caption");
    add("--viewpoint", "NAME", tracks.viewpoint, "The camera angle");
}

void settle_preferences(dash::Preferences& preferences, const TrackRequest& request) {
    preferences.audio.languages = preferences.text.languages = dash::locale_languages();
    preferences = with_request(preferences, request);
}

void add_window_options(CLI::App& app, ViewerOptions& viewer) {
    app.option_defaults()->group("Window");
    add_parsed(app, "--geometry", "WxH+X+Y", "The window's size and place",
               [&](const std::string& text) {
                   const auto geometry = player::parse_geometry(text);
                   viewer.window.geometry = geometry.value_or(player::Geometry{});
                   return geometry.has_value();
               });
    app.add_flag("--fullscreen", viewer.window.fullscreen, "Begin in full screen");
    app.add_flag_callback(
        "--no-osd", [&] { viewer.osd = false; }, "Draw nothing over the picture");
}

void add_scripting_options(CLI::App& app, Play& play) {
    app.option_defaults()->group("Scripting");
    app.add_flag_callback(
        "--headless", [&] { play.viewer.output = Output::headless; },
        "Play with no window or sound device, then print a summary");
    app.add_option("--stats", play.stats, "Write a JSON line ten times a second")
        ->type_name("FILE");
    app.add_option("--ipc", play.ipc, "Take JSON commands on this Unix socket")->type_name("PATH");
    app.add_flag_callback(
           "--untimed", [&] { play.viewer.output = Output::untimed; },
           "Like --headless, but alone and as fast as possible")
        ->excludes("--session", "--paused", "--ipc");
}

void add_play(CLI::App& program, Play& play) {
    CLI::App& app = *program.add_subcommand("play", "Play a DASH stream, alone or together");
    app.add_option("source", play.viewer.source, "The manifest's URL or path")
        ->required()
        ->type_name("");
    add_room_options(app, play.viewer);
    add_playback_options(app, play.viewer);
    add_track_options(app, play.viewer.tracks);
    app.add_option("--sub-file", play.viewer.subtitle_file,
                   "Show these subtitles: SRT, WebVTT, TTML or ASS")
        ->type_name("FILE");
    add_access_options(app, play.viewer.stream);
    add_window_options(app, play.viewer);
    app.callback([&viewer = play.viewer] {
        settle_preferences(viewer.stream.preferences, viewer.tracks);
        if (!viewer.subtitle_file.empty())
            viewer.stream.preferences.subtitles = dash::Subtitles::off;
    });
    add_scripting_options(app, play);
    app.footer(
        "Keys: Space pause, Left/Right 5 s, Down/Up 60 s, [ ] speed, 9 0 volume, m mute,\n"
        "      # sound, j subtitles, v hide them, _ angle, f full screen, q quit");
}

void add_probe(CLI::App& program, Probe& probe, TrackRequest& tracks) {
    CLI::App& app =
        *program.add_subcommand("probe", "Describe a stream, and say whether it can be played");
    app.add_option("source", probe.source, "The manifest's URL or path")->required()->type_name("");
    app.add_flag("--json", probe.json, "Print JSON");
    add_track_options(app, tracks);
    add_access_options(app, probe.stream);
    app.callback([&] { settle_preferences(probe.stream.preferences, tracks); });
}

void add_serve(CLI::App& program, sync::ServerOptions& server) {
    CLI::App& app =
        *program.add_subcommand("serve", "Introduce viewers to each other, and serve streams");
    add_parsed(app, "--listen", "ADDR:PORT",
               fmt::format("Where to listen (default: {})", to_string(server.listen)),
               [&](const std::string& text) {
                   const auto address = sync::parse_address(text);
                   server.listen = address.value_or(server.listen);
                   return address.has_value();
               });
    app.add_option("--store", server.store,
                   "Keep sessions in this SQLite file (default: in memory)")
        ->type_name("FILE");
    app.add_option("--media", server.media, "Serve the streams in this folder")->type_name("DIR");
}

void add_pack(CLI::App& program, dash::pack::Request& request) {
    CLI::App& app = *program.add_subcommand("pack", "Turn a media file into a DASH stream");
    app.add_option("input", request.input, "Any file that FFmpeg reads")->required()->type_name("");
    app.add_option("dir", request.folder, "Where manifest.mpd goes")->required()->type_name("");
    app.add_flag("--layered", request.layered, "Three VP9 layers instead of an H.264 ladder");
    app.add_flag("--force", request.replace, "Replace the film that is in the folder");
}

/// "tutti SOURCE" is short for "tutti play SOURCE". A bare word is more likely a mistyped command.
void imply_play(const CLI::App& program, std::vector<std::string>& arguments) {
    const std::string& first = arguments.front();
    const bool is_command =
        !program
             .get_subcommands([&](const CLI::App* command) { return command->check_name(first); })
             .empty();
    if (is_command || first == "--help" || first == "-h" || first == "--version") return;
    std::error_code ignored;
    if (first.find_first_of("-./") == std::string::npos &&
        !std::filesystem::exists(first, ignored)) {
        throw UsageError("\"{}\" is neither a command nor a file; see tutti --help", first);
    }
    arguments.insert(arguments.begin(), "play");
}

}  // namespace

std::variant<Invocation, Information> parse_command_line(std::vector<std::string> arguments) {
    Play play;
    Probe probe;
    TrackRequest probed_tracks;
    Serve serve;
    Pack pack;
    Demo demo;
    CLI::App program("Tutti plays MPEG-DASH streams in step with your friends.", "tutti");
    program.set_version_flag("--version", "tutti " TUTTI_VERSION);
    program.require_subcommand(1);
    program.footer(
        "\"tutti SOURCE\" is short for \"tutti play SOURCE\". Each command has its own --help.");
    add_play(program, play);
    add_probe(program, probe, probed_tracks);
    add_serve(program, serve.server);
    add_pack(program, pack.request);
    program.add_subcommand("demo", "Watch two viewers fall out of step and glide back")
        ->add_flag("--headless", demo.headless, "Open no windows");

    if (arguments.empty()) arguments.emplace_back("--help");
    imply_play(program, arguments);
    std::ranges::reverse(arguments);  // as CLI11 wants them
    try {
        program.parse(arguments);
    } catch (const CLI::CallForVersion& version) {
        return Information{version.what()};
    } catch (const CLI::Success&) {
        return Information{std::string(trimmed(program.help()))};
    } catch (const CLI::ParseError& error) {
        const auto commands = program.get_subcommands();
        throw UsageError("{}; see tutti {}--help", error.what(),
                         commands.empty() ? "" : commands.front()->get_name() + " ");
    }
    if (program.got_subcommand("probe")) return probe;
    if (program.got_subcommand("serve")) return serve;
    if (program.got_subcommand("pack")) return pack;
    if (program.got_subcommand("demo")) return demo;
    return play;
}

}  // namespace tutti::app
