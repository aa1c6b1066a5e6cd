#include "dash/pack/labels.h"

#include <algorithm>

extern "C" {
#include <libavformat/avformat.h>
}
#include <unicode/locid.h>

#include "base/encoding.h"
#include "base/text.h"

namespace tutti::dash::pack {
namespace {

constexpr std::size_t longest_title = 200;
constexpr int described = AV_DISPOSITION_VISUAL_IMPAIRED | AV_DISPOSITION_DESCRIPTIONS;

std::string tag_of(const AVStream& stream, const char* name) {
    const AVDictionaryEntry* entry = av_dict_get(stream.metadata, name, nullptr, 0);
    return entry != nullptr ? std::string(trimmed(to_utf8(entry->value))) : "";
}

/// Containers say "ger" or "deu" where a manifest must say "de".
std::string language_of(const AVStream& stream) {
    // A broadcast lists a language for each channel.
    const std::string tag = tag_of(stream, "language");
    const icu::Locale locale = icu::Locale::createCanonical(tag.substr(0, tag.find(',')).c_str());
    UErrorCode status = U_ZERO_ERROR;
    const auto language = locale.toLanguageTag<std::string>(status);
    return U_FAILURE(status) != 0 || language.starts_with("und") ? "" : language;
}

std::string title_of(const AVStream& stream) {
    std::string title = tag_of(stream, "title");
    if (title.empty()) title = tag_of(stream, "name");  // as MP4 calls it
    // XML cannot hold these two in any form, nor most of the control characters.
    for (const std::string_view forbidden : {"\uFFFE", "\uFFFF"}) {
        for (auto at = title.find(forbidden); at != std::string::npos; at = title.find(forbidden))
            title.erase(at, forbidden.size());
    }
    return printable(title, longest_title);
}

bool has(const AVStream& stream, int dispositions) {
    return (stream.disposition & dispositions) != 0;
}

std::vector<std::string> sound_roles(const AVStream& stream,
                                     std::span<const AVStream* const> siblings) {
    const AVStream* main = std::ranges::max(siblings, {}, [](const AVStream* sibling) {
        return std::pair{!has(*sibling, AV_DISPOSITION_COMMENT | described),
                         has(*sibling, AV_DISPOSITION_DEFAULT)};
    });
    if (has(stream, AV_DISPOSITION_COMMENT)) return {"commentary"};
    if (has(stream, described)) return {"description"};
    std::vector<std::string> roles{&stream == main ? "main" : "alternate"};
    if (has(stream, AV_DISPOSITION_DUB)) roles.emplace_back("dub");
    if (has(stream, AV_DISPOSITION_HEARING_IMPAIRED))
        roles.emplace_back("enhanced-audio-intelligibility");
    return roles;
}

std::vector<std::string> subtitle_roles(const AVStream& stream) {
    if (has(stream, AV_DISPOSITION_FORCED)) return {"forced-subtitle"};
    const bool is_caption = has(stream, AV_DISPOSITION_HEARING_IMPAIRED | AV_DISPOSITION_CAPTIONS);
    std::vector<std::string> roles{is_caption ? "caption" : "subtitle"};
    if (has(stream, AV_DISPOSITION_COMMENT)) roles.emplace_back("commentary");
    return roles;
}

}  // namespace

Labels labels_of(const AVStream& stream, std::span<const AVStream* const> siblings) {
    const bool is_sound = stream.codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    return {language_of(stream), title_of(stream),
            is_sound ? sound_roles(stream, siblings) : subtitle_roles(stream)};
}

}  // namespace tutti::dash::pack
