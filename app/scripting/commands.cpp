#include "app/scripting/commands.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/viewer/comfort.h"
#include "sync/wire/message.h"

namespace tutti::app {
namespace {

/// Not the ordered kind, which copies members as it grows: a deeply nested one would fill the
/// stack.
using Json = nlohmann::json;

double number(const Json& request, const char* field, double least, double most) {
    const auto value = request.find(field);
    if (value == request.end() || !value->is_number() || value->get<double>() < least ||
        value->get<double>() > most) {
        throw Error("\"{}\" must be a number from {} to {}", field, least, most);
    }
    return value->get<double>();
}

template <typename Id>
Id id(const Json& request, const char* field) {
    const auto value = request.find(field);
    if (value == request.end() || !value->is_number_unsigned() ||
        !std::in_range<Id>(value->get<std::uint64_t>()))
        throw Error("\"{}\" must be an id, as the status gives it", field);
    return value->get<Id>();
}

bool flag(const Json& request, const char* field, std::optional<bool> otherwise = true) {
    const auto value = request.find(field);
    if (value == request.end() && otherwise) return *otherwise;
    if (value == request.end() || !value->is_boolean())
        throw Error("\"{}\" must be true or false", field);
    return value->get<bool>();
}

std::string text(const Json& request, const char* field, std::size_t most_bytes) {
    const auto value = request.find(field);
    if (value == request.end() || !value->is_string() || value->get<std::string>().empty() ||
        value->get<std::string>().size() > most_bytes)
        throw Error("\"{}\" must be a string of 1 to {} bytes", field, most_bytes);
    return value->get<std::string>();
}

Order track_request(const Json& request) {
    const auto choice = [&request](const char* field) -> std::optional<std::string> {
        if (!request.contains(field)) return std::nullopt;
        if (!request[field].is_string()) throw Error("\"{}\" must be a string", field);
        return request[field].get<std::string>();
    };
    TrackRequest wanted{choice("alang"), choice("arole"), choice("slang"), choice("srole"),
                        choice("viewpoint")};
    if (!wanted.alang && !wanted.arole && !wanted.slang && !wanted.srole && !wanted.viewpoint)
        throw Error("give any of alang, arole, slang, srole and viewpoint");
    return wanted;
}

Order next_item(const Json& request) {
    if (!request.contains("item")) return order::PlayItem{};
    return order::PlayItem{id<std::uint64_t>(request, "item")};
}

Order track_choice(const Json& request) {
    const std::string kind = text(request, "kind", 16);
    if (kind != "sound" && kind != "subtitles" && kind != "angle")
        throw Error("\"kind\" must be sound, subtitles or angle");
    using dash::Kind;
    return order::ChooseTrack{kind == "sound"   ? Kind::audio
                              : kind == "angle" ? Kind::video
                                                : Kind::text,
                              text(request, "id", dash::max_url_bytes)};
}

Order sound_delay(const Json& request) {
    return order::SetSoundDelay{scaled(
        1ms, number(request, "ms", Comfort::least_delay / 1.0ms, Comfort::most_delay / 1.0ms))};
}

struct Command {
    std::string_view name;
    std::function<Order(const Json&)> read;
};

std::vector<Command> commands() {
    const auto always = [](const Order& order) { return [order](const Json&) { return order; }; };
    return {
        {"pause", always(sync::Pause{})},
        {"resume", always(sync::Resume{})},
        {"seek",
         [](const Json& it) {
             return sync::SeekTo{MediaTime{from_seconds(number(it, "to", 0, 4e9))}};
         }},
        {"undo", always(order::UndoSeek{})},
        {"speed",
         [](const Json& it) {
             return sync::SetSpeed{number(it, "to", sync::slowest_speed, sync::fastest_speed)};
         }},
        {"wait", always(sync::SetWaiting{true})},
        {"go-on", always(sync::SetWaiting{false})},
        {"chat", [](const Json& it) { return order::Say{text(it, "text", sync::max_chat_bytes)}; }},
        {"tracks", track_request},
        {"track", track_choice},
        {"quality",
         [](const Json& it) { return order::ChooseQuality{text(it, "id", dash::max_url_bytes)}; }},
        {"volume",
         [](const Json& it) {
             return order::SetVolume{static_cast<int>(number(it, "to", 0, 100))};
         }},
        {"mute", [](const Json& it) { return order::SetMuted{flag(it, "on")}; }},
        {"audio-delay", sound_delay},
        {"retry", always(order::Retry{})},
        {"enqueue",
         [](const Json& it) { return order::Enqueue{text(it, "source", dash::max_url_bytes)}; }},
        {"dequeue", [](const Json& it) { return order::Dequeue{id<std::uint64_t>(it, "item")}; }},
        {"next", next_item},
        {"ready-check", always(order::CheckReady{})},
        {"ready", [](const Json& it) { return order::SetReady{flag(it, "ready")}; }},
        {"call-off", always(order::CallOff{})},
        {"restrict", [](const Json& it) { return order::Restrict{flag(it, "on")}; }},
        {"appoint",
         [](const Json& it) {
             return order::Appoint{id<sync::PeerId>(it, "who"), flag(it, "on")};
         }},
        {"step-out", always(order::StepOut{true})},
        {"rejoin", always(order::StepOut{false})},
        {"consent", [](const Json& it) { return order::Consent{flag(it, "given", std::nullopt)}; }},
    };
}

}  // namespace

std::optional<Order> parse_command(std::string_view line) {
    const Json request = Json::parse(line, nullptr, false);
    if (!request.is_object() || !request.contains("command") || !request["command"].is_string()) {
        throw Error(R"(expected a JSON object such as {{"command":"pause"}})");
    }
    const auto command = request["command"].get<std::string>();
    if (command == "status") return std::nullopt;
    std::vector<std::string_view> names;
    for (const auto& [name, read] : commands()) {
        if (name == command) return read(request);
        names.push_back(name);
    }
    throw Error("unknown command \"{}\"; there are {} and status", command, fmt::join(names, ", "));
}

}  // namespace tutti::app
