#include "app/viewer/track_labels.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "base/text.h"
#include "dash/manifest/language.h"

namespace tutti::app {
namespace {

using dash::Kind;

/// Empty for a role that tells a viewer nothing, such as "main".
std::string_view name_of_role(std::string_view role) {
    using Entry = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Entry, 10> known{{{"caption", "captions"},
                                           {"commentary", "commentary"},
                                           {"description", "audio description"},
                                           {"dub", "dubbed"},
                                           {"easyreader", "easy to read"},
                                           {"enhanced-audio-intelligibility", "clear speech"},
                                           {"forced-subtitle", "forced"},
                                           {"forced_subtitle", "forced"},
                                           {"karaoke", "karaoke"},
                                           {"sign", "sign language"}}};
    const auto entry = std::ranges::find(known, role, &Entry::first);
    return entry != known.end() ? entry->second : std::string_view();
}

std::string label_of(const dash::AdaptationSet& set, Kind kind) {
    constexpr std::size_t longest_part = 80;
    std::vector<std::string> parts;
    // A manifest's own label often names the language or the role already.
    const std::string own = set.kind == kind ? std::string(trimmed(set.label)) : "";
    const auto add = [&](std::string_view part) {
        const bool is_new = std::ranges::count(parts, part) == 0 &&
                            lowercase(own).find(lowercase(part)) == std::string::npos;
        if (is_new) parts.push_back(printable(part, longest_part));
    };
    add(kind == Kind::video ? set.viewpoint : dash::language_name(set.language));
    if (!own.empty()) parts.push_back(printable(own, longest_part));
    for (const std::string& role : set.roles) add(name_of_role(role));
    if (parts.empty()) return kind == Kind::video ? "Angle" : "Track";

    std::string label = fmt::format("{}", fmt::join(parts, ", "));
    if (label.front() >= 'a' && label.front() <= 'z') label.front() -= 'a' - 'A';
    return label;
}

}  // namespace

std::vector<std::string> track_labels(std::span<const dash::AdaptationSet* const> sets, Kind kind) {
    struct Uses {
        int all = 0;
        int so_far = 0;
    };
    std::map<std::string, Uses> uses;
    std::vector<std::string> labels;
    for (const dash::AdaptationSet* set : sets)
        ++uses[labels.emplace_back(label_of(*set, kind))].all;
    for (std::string& label : labels) {
        if (Uses& each = uses[label]; each.all > 1) label += fmt::format(" {}", ++each.so_far);
    }
    return labels;
}

std::string quality_label(const dash::abr::Level& level, const dash::abr::Ladder& ladder) {
    std::string rate = level.bandwidth < 1e6 ? fmt::format("{:.0f} kbit/s", level.bandwidth / 1e3)
                                             : fmt::format("{:.1f} Mbit/s", level.bandwidth / 1e6);
    if (level.height == 0) return rate;
    if (std::ranges::count(ladder.levels, level.height, &dash::abr::Level::height) > 1)
        return fmt::format("{}p, {}", level.height, rate);
    return fmt::format("{}p", level.height);
}

}  // namespace tutti::app
