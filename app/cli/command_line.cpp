#include "app/cli/command_line.h"

#include <algorithm>
#include <filesystem>

#include "app/cli/options.h"
#include "app/cli/reference/reference.h"
#include "sync/invite.h"

namespace tutti::app {
namespace {

void add_options(Command& command, Pack& settings) {
    dash::pack::Request& request = settings.request;
    command.text("input", "", request.input, "Any file that FFmpeg reads").required();
    command.text("dir", "", request.folder, "Where manifest.mpd goes").required();
    command.flag("--layered", request.layered, "Three VP9 layers instead of an H.264 ladder");
    command.flag("--force", request.replace, "Replace the film that is in the folder");
}

void add_options(Command& command, Demo& settings) {
    command.flag("--headless", settings.headless, "Open no windows");
}

template <typename Settings>
void add(Command& parent, const std::string& name, const std::string& help, Invocation& chosen) {
    Command command = parent.subcommand(name, help);
    const auto settings = std::make_shared<Settings>();
    add_options(command, *settings);
    command.when_chosen([settings, &chosen] { chosen = std::move(*settings); });
}

/// "tutti SOURCE" is short for "tutti play SOURCE", and "tutti INVITE" for "tutti join INVITE". A
/// bare word is more likely a mistyped command.
void imply_command(const Command& program, std::vector<std::string>& arguments) {
    const std::string& first = arguments.front();
    if (program.has_subcommand(first) || program.has_option(first.substr(0, first.find('='))))
        return;
    std::error_code ignored;
    if (first.find_first_of("-./") == std::string::npos &&
        !std::filesystem::exists(first, ignored)) {
        throw UsageError("\"{}\" is neither a command nor a file; see tutti --help", first);
    }
    const bool is_invited = std::ranges::any_of(arguments, sync::mentions_invite);
    arguments.insert(arguments.begin(), is_invited ? "join" : "play");
}

/// A file whose name begins with a dash would be taken for options, though only -h has one dash.
void protect_file_names(std::vector<std::string>& arguments) {
    for (std::string& argument : arguments) {
        std::error_code ignored;
        if (argument.starts_with('-') && argument.find('.') != std::string::npos &&
            std::filesystem::is_regular_file(argument, ignored))
            argument.insert(0, "./");
    }
}

std::vector<Topic> man_page_topics() {
    return {{"ENVIRONMENT",
             {{"DISPLAY, WAYLAND_DISPLAY", "Without either, \"tutti\" alone prints its help"},
              {"LANGUAGE, LC_ALL, LC_MESSAGES, LANG", "The language of sound and subtitles"},
              {"XDG_CONFIG_HOME, XDG_CACHE_HOME", "Stand in for ~/.config and ~/.cache"}}},
            {"FILES",
             {{"~/.config/tutti/settings.json", "The settings and the recent films"},
              {"~/.cache/tutti/", "Segments of a file that is being hosted; removed on exit"}}},
            {"EXAMPLES",
             {{"tutti host film.mkv", "Play a film, and print an invite"},
              {"tutti join INVITE", "Watch it on a friend's machine"},
              {"tutti play URL --session KEY", "Watch a stream with all who give that key"}}}};
}

}  // namespace

std::variant<Invocation, Information> parse_command_line(std::vector<std::string> arguments) {
    Invocation chosen;
    Command program("tutti", TUTTI_VERSION,
                    "Tutti plays MPEG-DASH streams in step with your friends.");
    program.footer(
        "\"tutti SOURCE\" plays it, and \"tutti INVITE\" joins. Each command has its own --help.");
    add_generate_option(program, {.implied_command = "play", .topics = man_page_topics()});
    add<Start>(program, "start", "Open the start screen, as \"tutti\" alone does", chosen);
    add<Host>(program, "host", "Play a film, and print an invite for your friends", chosen);
    add<Join>(program, "join", "Watch with the friend who sent you an invite", chosen);
    add<Play>(program, "play", "Play a file or a DASH stream, alone or together", chosen);
    add<Probe>(program, "probe", "Describe a stream, and say whether it can be played", chosen);
    add<Serve>(program, "serve", serve_help, chosen);
    add<Pack>(program, "pack", "Turn a media file into a DASH stream", chosen);
    Command sim = program.subcommand("sim", "Run the player's algorithms on a virtual clock");
    add<SimSync>(sim, "sync", "Agreement, among peers on a random graph", chosen);
    add<SimAbr>(sim, "abr", "Adaptation, over a bandwidth trace", chosen);
    add<SimAmp>(sim, "amp", "Closing one gap in a film", chosen);
    add<Demo>(program, "demo", "Watch two viewers fall out of step and glide back", chosen);

    if (arguments.empty())
        arguments.emplace_back(player::Window::has_display() ? "start" : "--help");
    protect_file_names(arguments);
    imply_command(program, arguments);
    if (auto information = program.parse(std::move(arguments))) return *information;
    return chosen;
}

}  // namespace tutti::app
