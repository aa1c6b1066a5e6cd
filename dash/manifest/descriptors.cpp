#include "dash/manifest/descriptors.h"

#include <algorithm>

#include "base/text.h"
#include "dash/media/clear_key.h"

namespace tutti::dash {
namespace {

constexpr std::string_view url_parameters = "urn:mpeg:dash:urlparam:2014";
constexpr std::size_t most_systems = 16;

std::string scheme_of(xml::Element descriptor) {
    return lowercase(trimmed(descriptor.attribute("schemeIdUri").value_or("")));
}

/// The ids are those of the DASH Industry Forum's register.
std::string name_of_system(const std::string& scheme) {
    using Entry = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Entry, 11> known{
        {{"edef8ba9-79d6-4ace-a3c8-27dcd51d21ed", "Widevine"},
         {"9a04f079-9840-4286-ab92-e65be0885f95", "PlayReady"},
         {"79f0049a-4098-8642-ab92-e65be0885f95", "PlayReady"},
         {"94ce86fb-07ff-4f43-adb8-93d2fa968ca2", "FairPlay"},
         {"29701fe4-3cc7-4a34-8c5b-ae90c7439a47", "FairPlay"},
         {"5e629af5-38da-4063-8977-97ffbd9902d4", "Marlin"},
         {"f239e769-efa3-4850-9c16-a903c6932efb", "Adobe Primetime"},
         {"adb41c24-2dbf-4a6d-958b-4457c0d27b95", "Nagra"},
         {"9a27dd82-fde2-4725-8cbc-4234aa06ec09", "Verimatrix"},
         {"e2719d58-a985-b3c9-781a-b030af78d30e", "ClearKey"},
         {"1077efec-c0b2-4d02-ace3-3c1e52e2fb4b", "ClearKey"}}};
    for (const auto& [id, name] : known) {
        if (scheme.ends_with(id)) return std::string(name);
    }
    return printable(scheme, 80);
}

void read_protection(xml::Element element, Protection& protection) {
    protection.encrypted = true;
    if (const auto id = parse_key_id(element.attribute("default_KID").value_or("")))
        protection.key_id = id;
    const std::string scheme = scheme_of(element);
    if (scheme == "urn:mpeg:dash:mp4protection:2011") {
        protection.scheme =
            lowercase(trimmed(element.attribute("value").value_or("")).substr(0, 4));
    } else if (!scheme.empty() && protection.systems.size() < most_systems) {
        std::string name = name_of_system(scheme);
        if (std::ranges::find(protection.systems, name) == protection.systems.end())
            protection.systems.push_back(std::move(name));
    }
}

/// Those that only describe what a decoder or a font does anyway.
bool is_harmless(std::string_view scheme) {
    return scheme.starts_with("urn:mpeg:mpegb:cicp:") ||
           scheme == "urn:dvb:dash:lowlatency:critical:2019" ||
           scheme == "urn:mpeg:dash:adaptation-set-switching:2016";
}

/// From a value such as "10x5".
std::optional<Tiling> parse_tiling(std::string_view value) {
    constexpr int most = 100;
    const std::string text = lowercase(value);
    const auto sides = split(text, 'x');
    if (sides.size() != 2) return std::nullopt;
    const int columns = parse_number<int>(sides.front()).value_or(0);
    const int rows = parse_number<int>(sides.back()).value_or(0);
    if (std::min(columns, rows) < 1 || std::max(columns, rows) > most) return std::nullopt;
    return Tiling{columns, rows};
}

std::string_view value_in_query(std::string_view query, std::string_view name) {
    for (const std::string_view pair : split(query, '&')) {
        if (pair.starts_with(name) && pair.substr(name.size()).starts_with('='))
            return pair.substr(name.size() + 1);
    }
    return {};
}

/// ISO/IEC 23009-1, Annex I: segments are asked for with parts of the manifest's own query.
void read_url_parameters(xml::Element info, std::string_view manifest_url, std::string& result) {
    const auto append = [](std::string& query, std::string_view more) {
        if (!more.empty()) query.append(query.empty() ? "" : "&").append(more);
    };
    std::string given;
    const auto mark = manifest_url.find('?');
    if (info.attribute("useMPDUrlQuery") == "true" && mark != std::string_view::npos)
        given = manifest_url.substr(mark + 1);
    append(given, info.attribute("queryString").value_or(""));

    const std::string pattern = info.attribute("queryTemplate").value_or("");
    const auto pieces = split(pattern, '$');
    std::string built;
    for (std::size_t i = 0; i < pieces.size() && built.size() <= max_url_bytes; ++i) {
        if (i % 2 == 0) {
            built += pieces[i];
        } else if (pieces[i] == "querypart") {
            built += given;
        } else if (pieces[i].starts_with("query:")) {
            built += value_in_query(given, pieces[i].substr(6));
        }
    }
    append(result, built);
}

}  // namespace

std::vector<Descriptor> parse_descriptors(xml::Element parent, std::string_view name) {
    std::vector<Descriptor> descriptors;
    for (const xml::Element element : parent.children(name)) {
        descriptors.push_back({scheme_of(element), element.attribute("value").value_or("")});
    }
    return descriptors;
}

void apply_descriptors(xml::Element element, std::string_view manifest_url,
                       Representation& representation) {
    for (const xml::Element child : element.children("ContentProtection"))
        read_protection(child, representation.protection);
    for (const bool essential : {true, false}) {
        for (const xml::Element property :
             element.children(essential ? "EssentialProperty" : "SupplementalProperty")) {
            const std::string scheme = scheme_of(property);
            if (scheme.ends_with("/thumbnail_tile"))
                representation.tiling = parse_tiling(property.attribute("value").value_or(""));
            const auto info = property.child("UrlQueryInfo");
            if (scheme == url_parameters && info) {
                read_url_parameters(*info, manifest_url, representation.addressing.query);
            } else if (essential && !is_harmless(scheme)) {
                representation.unknown_essential =
                    scheme.empty() ? "(unnamed)" : printable(scheme, 200);
            }
        }
    }
}

}  // namespace tutti::dash
