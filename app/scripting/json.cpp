#include "app/scripting/json.h"

#include <nlohmann/json.hpp>

#include "app/scripting/commands.h"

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

std::string_view name_of(Presence presence) {
    switch (presence) {
        case Presence::in_sync: return "in sync";
        case Presence::catching_up: return "catching up";
        case Presence::buffering: return "buffering";
        case Presence::away: break;
    }
    return "away";
}

Json json_of(const std::string& text) {
    return text;
}

Json json_of(WallTime time) {
    return seconds(time.time_since_epoch());
}

Json json_of(const Company::Friend& each) {
    return {{"name", each.name},
            {"connection", each.direct ? "direct" : "relayed"},
            {"round_trip_ms", 1000 * seconds(each.round_trip)},
            {"id", each.id},
            {"state", name_of(each.presence)},
            {"gap_ms", each.gap / 1ms},
            {"host", each.is_host},
            {"may_steer", each.may_steer},
            {"ready", each.is_ready}};
}

Json json_of(const TrackChoice& choice) {
    return {{"id", choice.id}, {"label", choice.label}, {"chosen", choice.chosen}};
}

Json json_of(const Company::Line& line) {
    return {{"name", line.name}, {"text", line.text}};
}

Json json_of(const Company::Item& item) {
    return {{"id", item.id}, {"title", item.title}, {"added_by", item.added_by}};
}

Json json_of(const Company::ReadyCheck& check) {
    return {{"asker", check.asker},
            {"waiting_for", check.awaited},
            {"ready", check.we_are_ready},
            {"starts_at_s", check.starts_at ? json_of(*check.starts_at) : Json()}};
}

Json json_of(const Company::Undo& undo) {
    return {{"who", undo.who},
            {"from_s", seconds(undo.from.time_since_epoch())},
            {"to_s", seconds(undo.to.time_since_epoch())}};
}

template <typename Value>
Json json_of(const std::optional<Value>& value) {
    return value ? json_of(*value) : Json();
}

template <typename Value>
Json json_of(const std::vector<Value>& values) {
    Json list = Json::array();
    for (const Value& value : values) list.push_back(json_of(value));
    return list;
}

Json json_of(const Company& company) {
    return {{"friends", json_of(company.friends)},
            {"chat", json_of(company.chat)},
            {"queue", json_of(company.queue)},
            {"ready_check", json_of(company.check)},
            {"undo", json_of(company.undo)},
            {"host", company.is_host},
            {"restricted", company.is_restricted},
            {"may_steer", company.may_steer},
            {"out", company.is_out},
            {"reconnecting", company.is_reconnecting},
            {"asks_consent", json_of(company.asks_consent)},
            {"opening", json_of(company.opening)},
            {"problem", json_of(company.problem)}};
}

Json tracks_json(Viewer* viewer, MediaTime position) {
    TrackNames names;
    std::string text;
    Json menus;
    for (const char* name : {"sound", "subtitles", "angle", "quality"}) menus[name] = Json::array();
    if (viewer != nullptr) {
        const Tracks& tracks = viewer->tracks();
        menus = {{"sound", json_of(tracks.menu(dash::Kind::audio))},
                 {"subtitles", json_of(tracks.menu(dash::Kind::text))},
                 {"angle", json_of(tracks.menu(dash::Kind::video))},
                 {"quality", json_of(tracks.qualities())}};
        names = viewer->tracks().names();
        for (const player::Cue& cue : viewer->subtitles().at(position))
            text.append(text.empty() ? "" : "\n").append(plain_text(cue));
    }
    return {{"alang", names.alang},
            {"slang", names.slang},
            {"viewpoint", names.viewpoint},
            {"subtitle", text},
            {"menus", menus}};
}

Json status(const Session& session) {
    const Snapshot snapshot = session.snapshot();
    const sync::Room::Details room = session.room().details();
    Json reply = stats(snapshot);
    reply.update(tracks_json(session.viewer().get(), snapshot.player.position));
    reply.update({{"title", session.title()},
                  {"nat", sync::name_of(room.nat)},
                  {"dropped_datagrams", room.dropped_datagrams},
                  {"volume", snapshot.comfort.volume},
                  {"muted", snapshot.comfort.muted},
                  {"audio_delay_ms", snapshot.comfort.sound_delay / 1ms},
                  {"waits", snapshot.waits},
                  {"waiting_for", snapshot.awaited}});
    reply.update(json_of(session.company()));
    return reply;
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

std::string answer_command(std::string_view line, Session& session) {
    try {
        const auto order = parse_command(line);
        if (order) session.carry_out(*order);
        Json reply = order ? Json::object() : status(session);
        reply["ok"] = true;
        return line_of(reply);
    } catch (const Error& error) {
        return line_of({{"ok", false}, {"error", error.what()}});
    }
}

}  // namespace tutti::app
