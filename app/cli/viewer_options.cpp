#include "app/cli/options.h"
#include "base/text.h"
#include "dash/manifest/language.h"
#include "sync/invite.h"

namespace tutti::app {
namespace {

void add_session_option(Command& command, ViewerOptions& viewer, const std::string& help) {
    command.parsed("--session", "KEY", help, [&](const std::string& key) {
        viewer.session = key;
        return !trimmed(key).empty();
    });
}

void add_upload_option(Command& command, ViewerOptions& viewer) {
    command.parsed("--upload-limit", "KBIT",
                   "The most that you give to friends, in kbit/s; 0 gives nothing",
                   [&](const std::string& text) {
                       const auto kbit = parse_number<double>(text).value_or(-1);
                       viewer.upload_limit = 1000 * kbit;
                       return kbit == 0 || (kbit >= 1 && kbit <= 1e9);
                   });
}

void add_room_options(Command& command, ViewerOptions& viewer, bool needs_key) {
    Option stun = command.parsed("--stun", "HOST[:PORT]", "Ask this STUN server too about your NAT",
                                 [&](const std::string& text) {
                                     constexpr std::uint16_t usual_port = 3478;
                                     return address_into(viewer.stun, usual_port)(
                                         text.starts_with("stun:") ? text.substr(5) : text);
                                 });
    Option map =
        command.flag("--map-port", viewer.map_port, "Ask your router, by UPnP, to let friends in");
    if (needs_key) {
        stun.needs("--session");
        map.needs("--session");
    }
    command.flag("--wait", viewer.waits, "A new room waits for anyone who keeps stalling");

    command.text("--name", "NAME", viewer.name,
                 "Shown to the others (default: from the settings, or your login name)");
    command.choice("--coarse", viewer.coarse, sync::coarse_strategy_names,
                   "Where to join, among the others' positions (default: average)");
}

void add_playback_options(Command& command, ViewerOptions& viewer) {
    command.group("Playback");
    command.duration("--start", viewer.start, 1s, {0, 1e9},
                     "Where a new room, or a lone viewer, begins");
    command.flag("--paused", viewer.paused, "Begin paused, in a new room or alone");
    command.number("--volume", "PERCENT", viewer.volume, {0, 100},
                   "How loud (default: as it was left)");
    command.duration("--audio-delay", viewer.audio_delay, 1ms, {-40, 2000},
                     "Output latency that the system does not report");
    command.duration("--buffer", viewer.buffer, 1s, {2, 3600},
                     fmt::format("How far to download ahead (default: {}; of a friend's film, 60)",
                                 viewer.stream.buffer_ahead / 1s));
    command.choice("--abr", viewer.stream.algorithm, dash::abr::algorithm_names,
                   "How the quality is chosen (default: auto)");
    command.choice("--hwdec", viewer.decoding, player::decoding_names,
                   "Decode on the graphics card, if that works (default: no)");
    command.group("Closing gaps");
    command.choice("--amp", viewer.method, amp::method_names, "How (default: dynamic)");
    add_options(command, viewer.limits);
}

void add_access_options(Command& command, dash::StreamOptions& stream) {
    command.group("Access");
    command.repeatable("--key", "KID:KEY", "A ClearKey pair, 32 hex digits each; may repeat",
                       [&](const std::string& text) {
                           const auto pair = dash::parse_key_pair(text);
                           if (pair) stream.preferences.keys[pair->first] = pair->second;
                           return pair.has_value();
                       });
    command.repeatable("--header", "\"NAME: VALUE\"", "Sent to the stream's servers; may repeat",
                       [&](const std::string& text) {
                           stream.network.headers.push_back(text);
                           return dash::is_header(text);
                       });
    command.text("--ca-file", "FILE", stream.network.ca_file, "Trust these certificates for HTTPS");
}

void add_track_options(Command& command, TrackRequest& tracks, dash::Preferences& preferences) {
    command.group("Tracks");
    preferences.audio.languages = preferences.text.languages = dash::locale_languages();
    const auto add = [&](const std::string& name, const std::string& form,
                         std::optional<std::string>& target, const std::string& help) {
        command.parsed(name, form, help, [&](const std::string& text) {
            if (trimmed(target.emplace(text)).empty()) return false;
            preferences = with_request(preferences, tracks);
            return true;
        });
    };
    add("--alang", "LANG,...", tracks.alang, "The sound's language (default: the locale's)");
    add("--arole", "ROLE", tracks.arole, "The sound's role, such as commentary or description");
    add("--slang", "LANG,...|off", tracks.slang,
        "The subtitles' language (default: the locale's, if the sound is foreign)");
    add("--srole", "ROLE", tracks.srole, "The subtitles' role, such as caption");
    add("--viewpoint", "NAME", tracks.viewpoint, "The camera angle");
}

void add_window_options(Command& command, ViewerOptions& viewer) {
    command.group("Window");
    command.parsed("--geometry", "WxH+X+Y", "The window's size and place",
                   [&](const std::string& text) {
                       const auto geometry = player::parse_geometry(text);
                       viewer.window.geometry = geometry.value_or(player::Geometry{});
                       return geometry.has_value();
                   });
    command.number("--scale", "FACTOR", viewer.window.scale, {0.5, 4},
                   "The size of the controls (default: by the display)");
    command.flag("--fullscreen", viewer.window.fullscreen, "Begin in full screen");
    command.flag(
        "--no-osd", [&] { viewer.osd = false; }, "Draw nothing over the picture");
}

void add_scripting_options(Command& command, Play& play) {
    command.group("Scripting");
    if (!play.stays_open) {
        command.flag(
            "--headless", [&] { play.viewer.output = Output::headless; },
            "Play with no window or sound device, then print a summary");
    }
    command.text("--stats", "FILE", play.stats, "Write a JSON line ten times a second");
    command.text("--ipc", "PATH", play.ipc, "Take JSON commands on this Unix socket");
    if (play.viewer.role != Role::play || play.stays_open) return;
    command
        .flag(
            "--untimed", [&] { play.viewer.output = Output::untimed; },
            "Like --headless, but alone and as fast as possible")
        .excludes("--session")
        .excludes("--paused")
        .excludes("--ipc");
}

void add_viewer_options(Command& command, Play& settings) {
    ViewerOptions& viewer = settings.viewer;
    add_room_options(command, viewer, viewer.role == Role::play && !settings.stays_open);
    add_playback_options(command, viewer);
    add_track_options(command, viewer.tracks, viewer.stream.preferences);
    command.parsed("--sub-file", "FILE", "Show these subtitles: SRT, WebVTT, TTML or ASS",
                   [&viewer](const std::string& path) {
                       viewer.subtitle_file = path;
                       return !path.empty();
                   });
    add_access_options(command, viewer.stream);
    add_window_options(command, viewer);
    add_scripting_options(command, settings);
    command.footer("In the window, ? lists the keys.");
}

}  // namespace

void add_options(Command& command, amp::Limits& settings) {
    command.number("--slowest", "RATE", settings.slowest, {0.5, 0.99},
                   "Of a correction (default: 0.8)");
    command.number("--fastest", "RATE", settings.fastest, {1.01, 2},
                   "Of a correction (default: 1.25)");
    command.duration("--deadline", settings.deadline, 1s, {0.5, 120},
                     "For closing a gap, unless those rates need longer (default: 10)");
}

void add_options(Command& command, Play& settings) {
    ViewerOptions& viewer = settings.viewer;
    command.text("source", "", viewer.source, "A manifest's URL or path, or a media file")
        .required();
    command.group("Watching together");
    add_session_option(command, viewer, "Join the room with this key, or open it");
    command
        .text("--server", "URL", viewer.server, "The session server (default: the manifest's host)")
        .needs("--session");
    command.flag("--join-only", viewer.join_only, "Fail if nobody is watching with that key")
        .needs("--session");
    add_viewer_options(command, settings);
}

void add_options(Command& command, Host& settings) {
    ViewerOptions& viewer = settings.viewer;
    viewer.role = Role::host;
    command.text("source", "", viewer.source, "A media file, or a manifest's URL or path")
        .required();
    command.group("Live");
    command.flag("--live", viewer.live,
                 "The source is camera, screen, a device, FORMAT:NAME, a pipe or -");
    command.text("--live-sound", "SOURCE", viewer.live_sound, "Its sound, such as pulse:default")
        .needs("--live");
    command.group("Watching together");
    command.parsed("--listen", "ADDR:PORT",
                   "Where friends reach you (default: port 7700 of every address)",
                   address_into(viewer.listen));
    command.parsed("--public", "HOST[:PORT]",
                   "The address for the invite, if a router forwards it to you",
                   address_into(viewer.public_address, 0));
    command.text("--server", "URL", viewer.server, "Meet at this session server instead")
        .excludes("--listen")
        .excludes("--public");
    command.flag("--restrict", viewer.restricts, "Only you, and those you appoint, may steer");
    add_session_option(command, viewer, "The room's key (default: a random one)");
    add_upload_option(command, viewer);
    add_viewer_options(command, settings);
}

void add_options(Command& command, Join& settings) {
    ViewerOptions& viewer = settings.viewer;
    viewer.role = Role::join;
    command.words("invite", viewer.source, "The tutti:// link that your friend sent").required();
    command.group("Watching together");
    add_upload_option(command, viewer);
    add_viewer_options(command, settings);
}

void add_options(Command& command, Start& settings) {
    ViewerOptions& viewer = settings.viewer;
    settings.stays_open = true;
    command.parsed("source", "", "A film or an invite to open at once",
                   [&](const std::string& text) {
                       viewer.source = text;
                       if (sync::mentions_invite(text)) viewer.role = Role::join;
                       return true;
                   });
    command.group("Watching together");
    command.parsed("--listen", "ADDR:PORT", "Where friends reach what you host",
                   address_into(viewer.listen));
    add_upload_option(command, viewer);
    add_viewer_options(command, settings);
}

void add_options(Command& command, Probe& settings) {
    command.text("source", "", settings.source, "The manifest's URL or path").required();
    command.flag("--json", settings.json, "Print JSON");
    add_track_options(command, settings.tracks, settings.stream.preferences);
    add_access_options(command, settings.stream);
}

}  // namespace tutti::app
