#include "app/settings/format.h"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "base/text.h"

namespace tutti::app {
namespace {

using Json = nlohmann::json;

constexpr int version = 1;
constexpr double longest_film_s = 1e9;

constexpr std::array<std::pair<const char*, std::string Settings::*>, 6> text_fields{
    {{"name", &Settings::name},
     {"sound_languages", &Settings::sound_languages},
     {"subtitle_languages", &Settings::subtitle_languages},
     {"server", &Settings::server},
     {"listen", &Settings::listen},
     {"public_address", &Settings::public_address}}};

Json document_of(std::string_view text) {
    if (trimmed(text).empty()) return Json::object();
    // Copying and writing a document recurse.
    const auto bound_depth = [](int depth, Json::parse_event_t, Json&) {
        constexpr int deepest = 64;
        if (depth > deepest) throw Error("it is nested too deeply");
        return true;
    };
    Json document = Json::parse(text, bound_depth, false);
    if (!document.is_object()) throw Error("it is not a JSON object");
    return document;
}

std::string text_in(const Json& object, const char* key) {
    const auto field = object.find(key);
    return field != object.end() && field->is_string() ? field->get<std::string>() : "";
}

std::optional<double> number_in(const Json& object, const char* key, double least, double most) {
    const auto field = object.find(key);
    if (field == object.end() || !field->is_number()) return std::nullopt;
    const auto number = field->get<double>();
    return number >= least && number <= most ? std::optional(number) : std::nullopt;
}

/// JSON holds only Unicode, and a file's name may be any bytes.
std::string source_in(const Json& item) {
    const std::string escaped = text_in(item, "source_escaped");
    return escaped.empty() ? text_in(item, "source") : percent_decoded(escaped);
}

std::vector<Recent> recent_in(const Json& list) {
    std::vector<Recent> recent;
    if (!list.is_array()) return recent;
    for (const Json& item : list) {
        const auto time = [&item](const char* key) {
            return from_seconds(number_in(item, key, 0, longest_film_s).value_or(0));
        };
        std::string source = source_in(item);
        if (!source.empty() && recent.size() < Settings::most_recent)
            recent.push_back(
                {std::move(source), text_in(item, "title"), time("position_s"), time("length_s")});
    }
    return recent;
}

Json recent_list(const std::vector<Recent>& recent, const Json& earlier) {
    Json list = Json::array();
    for (const Recent& each : recent) {
        const auto known = std::find_if(earlier.begin(), earlier.end(), [&each](const Json& item) {
            return item.is_object() && source_in(item) == each.source;
        });
        Json item = known != earlier.end() ? *known : Json::object();
        item["source"] = each.source;
        if (!is_utf8(each.source)) item["source_escaped"] = percent_encoded(each.source, "/");
        item["title"] = each.title;
        item["position_s"] = to_seconds(each.position);
        item["length_s"] = to_seconds(each.length);
        list.push_back(std::move(item));
    }
    return list;
}

}  // namespace

Settings parse_settings(std::string_view text) {
    Json document = document_of(text);
    Settings settings;
    for (const auto& [key, member] : text_fields) settings.*member = text_in(document, key);
    if (const auto volume = number_in(document, "volume", 0, 100))
        settings.volume = static_cast<int>(std::lround(*volume));
    if (const auto delay = number_in(document, "sound_delay_ms", -2000, 2000))
        settings.sound_delay = from_seconds(*delay / 1000);
    settings.recent = recent_in(document["recent"]);
    return settings;
}

std::string with_changes(std::string_view text, const Settings& before, const Settings& after) {
    Json document = document_of(text);
    if (!number_in(document, "version", version, HUGE_VAL)) document["version"] = version;
    for (const auto& [key, member] : text_fields) {
        if (after.*member != before.*member) document[key] = after.*member;
    }
    if (after.volume != before.volume) document["volume"] = after.volume;
    if (after.sound_delay != before.sound_delay)
        document["sound_delay_ms"] =
            std::chrono::duration<double, std::milli>(after.sound_delay).count();
    if (after.recent != before.recent)
        document["recent"] = recent_list(after.recent, document["recent"]);
    return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace tutti::app
