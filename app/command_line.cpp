#include "app/command_line.h"

#include <algorithm>
#include <filesystem>

#include <CLI/CLI.hpp>

#include "base/text.h"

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

CLI::Option* add_duration(CLI::App& app, const std::string& name, Duration& target, Duration unit,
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
    app.add_option("--ca-file", viewer.stream.network.ca_file, "Trust these certificates for HTTPS")
        ->type_name("FILE");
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
    add_window_options(app, play.viewer);
    add_scripting_options(app, play);
    app.footer(
        "Keys: Space pause, Left/Right 5 s, Down/Up 60 s, [ ] speed, 9 0 volume, m mute, f full "
        "screen, q quit");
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
    Serve serve;
    Demo demo;
    CLI::App program("Tutti plays MPEG-DASH streams in step with your friends.", "tutti");
    program.set_version_flag("--version", "tutti " TUTTI_VERSION);
    program.require_subcommand(1);
    program.footer(
        "\"tutti SOURCE\" is short for \"tutti play SOURCE\". Each command has its own --help.");
    add_play(program, play);
    add_serve(program, serve.server);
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
    if (program.got_subcommand("serve")) return serve;
    if (program.got_subcommand("demo")) return demo;
    return play;
}

}  // namespace tutti::app
