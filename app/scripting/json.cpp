#include "app/scripting/json.h"

#include <nlohmann/json.hpp>

namespace tutti::app {
namespace {

using Json = nlohmann::ordered_json;

std::string line_of(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// Microseconds are all that a clock here can tell, and more digits only clutter.
double seconds(Duration span) {
    return static_cast<double>(std::chrono::round<std::chrono::microseconds>(span).count()) / 1e6;
}

std::string_view name_of(player::Phase phase) {
    using enum player::Phase;
    switch (phase) {
        case loading: return "loading";
        case ready: return "ready";
        case starting: return "starting";
        case playing: return "playing";
        case stalled: return "stalled";
        case ended: break;
    }
    return "ended";
}

Json stats(const Snapshot& snapshot) {
    return {{"monotonic_s", seconds(snapshot.time.time_since_epoch())},
            {"position_s", seconds(snapshot.player.position.time_since_epoch())},
            {"rate", snapshot.player.rate},
            {"paused", snapshot.paused},
            {"peers", snapshot.peers},
            {"gap_ms", static_cast<double>(snapshot.gap / 1us) / 1e3},
            {"buffer_s", seconds(snapshot.buffer)},
            {"height", snapshot.totals.height},
            {"speed", snapshot.speed},
            {"stalls", snapshot.totals.stalls},
            {"bytes_from_origin", snapshot.downloaded_bytes},
            {"bytes_from_peers", snapshot.bytes_from_peers},
            {"live", snapshot.extent.live},
            {"phase", name_of(snapshot.player.phase)}};
}

double number(const Json& request, const char* field, double least, double most) {
    const auto value = request.find(field);
    if (value == request.end() || !value->is_number() || value->get<double>() < least ||
        value->get<double>() > most) {
        throw Error("\"{}\" must be a number from {} to {}", field, least, most);
    }
    return value->get<double>();
}

Json room_json(const sync::Room::Details& room, const Snapshot& snapshot) {
    Json friends = Json::array();
    for (const auto& [name, direct, round_trip] : room.friends)
        friends.push_back({{"name", name},
                           {"connection", direct ? "direct" : "relayed"},
                           {"round_trip_ms", 1000 * seconds(round_trip)}});
    Json chat = Json::array();
    for (const sync::ChatLine& line : room.chat)
        chat.push_back({{"name", line.name}, {"text", line.text}});
    return {{"friends", friends},
            {"nat", sync::name_of(room.nat)},
            {"dropped_datagrams", room.dropped_datagrams},
            {"waits", snapshot.waits},
            {"waiting_for", snapshot.awaited},
            {"chat", chat}};
}

std::string chat_text(const Json& request) {
    const auto text = request.find("text");
    if (text == request.end() || !text->is_string() || text->get<std::string>().empty() ||
        text->get<std::string>().size() > sync::max_chat_bytes)
        throw Error("\"text\" must be a string of 1 to {} bytes", sync::max_chat_bytes);
    return text->get<std::string>();
}

Json status(const RemoteControl& control) {
    const Snapshot snapshot = control.snapshot();
    const TrackNames names = control.track_names();
    std::string text;
    for (const player::Cue& cue : control.subtitles(snapshot.player.position))
        text.append(text.empty() ? "" : "\n").append(plain_text(cue));
    Json reply = stats(snapshot);
    reply.update({{"alang", names.alang},
                  {"slang", names.slang},
                  {"viewpoint", names.viewpoint},
                  {"subtitle", text}});
    reply.update(room_json(control.room(), snapshot));
    return reply;
}

TrackRequest track_request(const Json& request) {
    const auto text = [&request](const char* field) -> std::optional<std::string> {
        if (!request.contains(field)) return std::nullopt;
        if (!request[field].is_string()) throw Error("\"{}\" must be a string", field);
        return request[field].get<std::string>();
    };
    TrackRequest wanted{text("alang"), text("arole"), text("slang"), text("srole"),
                        text("viewpoint")};
    if (!wanted.alang && !wanted.arole && !wanted.slang && !wanted.srole && !wanted.viewpoint)
        throw Error("give any of alang, arole, slang, srole and viewpoint");
    return wanted;
}

Json carry_out(std::string_view line, const RemoteControl& control) {
    const Json request = Json::parse(line, nullptr, false);
    if (!request.is_object() || !request.contains("command") || !request["command"].is_string()) {
        throw Error(R"(expected a JSON object such as {{"command":"pause"}})");
    }
    const auto command = request["command"].get<std::string>();
    if (command == "status") return status(control);
    if (command == "pause") {
        control.steer(sync::Pause{});
    } else if (command == "resume") {
        control.steer(sync::Resume{});
    } else if (command == "seek") {
        control.steer(sync::SeekTo{MediaTime{from_seconds(number(request, "to", 0, 4e9))}});
    } else if (command == "tracks") {
        control.request_tracks(track_request(request));
    } else if (command == "chat") {
        control.say(chat_text(request));
    } else if (command == "wait" || command == "go-on") {
        control.steer(sync::SetWaiting{command == "wait"});
    } else if (command == "speed") {
        control.steer(
            sync::SetSpeed{number(request, "to", sync::slowest_speed, sync::fastest_speed)});
    } else {
        throw Error(
            "unknown command \"{}\"; there are pause, resume, seek, speed, wait, go-on, chat, "
            "tracks and status",
            command);
    }
    return Json::object();
}

}  // namespace

std::string stats_json(const Snapshot& snapshot) {
    return line_of(stats(snapshot));
}

std::string summary_json(const Snapshot& snapshot) {
    return line_of({{"video_frames", snapshot.totals.pictures},
                    {"audio_seconds", seconds(snapshot.totals.sound)},
                    {"stalls", snapshot.totals.stalls},
                    {"switches", snapshot.switches},
                    {"mean_quality", snapshot.mean_quality},
                    {"jumps", snapshot.jumps},
                    {"plans", snapshot.plans},
                    {"bytes_from_origin", snapshot.downloaded_bytes},
                    {"bytes_from_peers", snapshot.bytes_from_peers},
                    {"bytes_to_peers", snapshot.bytes_to_peers}});
}

std::string answer_command(std::string_view line, const RemoteControl& control) {
    try {
        Json reply = carry_out(line, control);
        reply["ok"] = true;
        return line_of(reply);
    } catch (const Error& error) {
        return line_of({{"ok", false}, {"error", error.what()}});
    }
}

}  // namespace tutti::app
