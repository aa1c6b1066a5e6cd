#include "dash/manifest/selection.h"

#include <algorithm>
#include <tuple>

#include "dash/manifest/language.h"
#include "dash/manifest/playability.h"

namespace tutti::dash {
namespace {

bool has_role(const AdaptationSet& set, std::string_view role) {
    return std::ranges::find(set.roles, role) != set.roles.end();
}

bool is_forced(const AdaptationSet& set) {
    return has_role(set, "forced-subtitle") || has_role(set, "forced_subtitle");
}

/// 0 if the set is in none of the languages, and the higher the earlier its language is listed.
std::size_t language_rank(const AdaptationSet& set, const std::vector<std::string>& languages) {
    for (std::size_t place = 0; place < languages.size(); ++place) {
        const int match = language_match(set.language, languages[place]);
        if (match > 0) return 2 * (languages.size() - place) + static_cast<std::size_t>(match);
    }
    return 0;
}

auto rank(const AdaptationSet& set, const Wish& wish, const std::string& viewpoint) {
    const bool is_extra = has_role(set, "commentary") || has_role(set, "description") ||
                          has_role(set, "sign") || has_role(set, "supplementary") || is_forced(set);
    return std::tuple{language_rank(set, wish.languages),
                      !wish.role.empty() && has_role(set, wish.role),
                      !viewpoint.empty() && set.viewpoint == viewpoint,
                      set.id == wish.set_id,
                      !is_extra,
                      has_role(set, "main"),
                      !has_role(set, "alternate") && !has_role(set, "caption"),
                      set.priority};
}

/// Of equals, the first.
const AdaptationSet* best(const std::vector<const AdaptationSet*>& sets, const Wish& wish,
                          const std::string& viewpoint) {
    if (sets.size() <= 1) return sets.empty() ? nullptr : sets.front();
    return std::ranges::max(sets, {},
                            [&](const AdaptationSet* set) { return rank(*set, wish, viewpoint); });
}

const AdaptationSet* select_text(const Period& period, const Preferences& preferences,
                                 const AdaptationSet* sound) {
    if (preferences.subtitles == Subtitles::off) return nullptr;
    auto sets = playable_sets(period, Kind::text, preferences.keys);
    Wish wish = preferences.text;
    const bool sound_is_foreign = sound != nullptr && !sound->language.empty() &&
                                  sound->language != "und" &&
                                  language_rank(*sound, wish.languages) == 0;
    if (preferences.subtitles == Subtitles::automatic && !sound_is_foreign) {
        std::erase_if(sets, [](const AdaptationSet* set) { return !is_forced(*set); });
        if (sound != nullptr) wish.languages = {sound->language};
    }
    if (!wish.languages.empty() || preferences.subtitles == Subtitles::automatic) {
        std::erase_if(sets, [&](const AdaptationSet* set) {
            return language_rank(*set, wish.languages) == 0;
        });
    }
    return best(sets, wish, {});
}

}  // namespace

Selection select(const Period& period, const Preferences& preferences) {
    Selection selection{best(playable_sets(period, Kind::video, preferences.keys),
                             preferences.video, preferences.viewpoint)};
    const std::string& viewpoint =
        selection.video != nullptr ? selection.video->viewpoint : preferences.viewpoint;
    selection.audio =
        best(playable_sets(period, Kind::audio, preferences.keys), preferences.audio, viewpoint);
    selection.text =
        select_text(period, preferences, selection.is_muxed() ? selection.video : selection.audio);
    return selection;
}

std::vector<const AdaptationSet*> playable_sets(const Period& period, Kind kind,
                                                const KeyRing& keys) {
    std::vector<const AdaptationSet*> sets;
    for (const AdaptationSet& set : period.sets) {
        if (set.kind == kind && !playable_rungs(set, keys).empty()) sets.push_back(&set);
    }
    return sets;
}

Preferences preferring(Preferences preferences, Kind kind, const AdaptationSet* set) {
    if (kind == Kind::text) preferences.subtitles = set != nullptr ? Subtitles::on : Subtitles::off;
    if (set == nullptr) return preferences;
    Wish& wish = kind == Kind::video   ? preferences.video
                 : kind == Kind::audio ? preferences.audio
                                       : preferences.text;
    wish = {.role = set->roles.empty() ? "" : set->roles.back(), .set_id = set->id};
    if (language_match(set->language, set->language) > 0) wish.languages = {set->language};
    if (kind == Kind::video) preferences.viewpoint = set->viewpoint;
    return preferences;
}

Preferences cycled(const Period& period, Preferences preferences, Kind kind) {
    auto sets = playable_sets(period, kind, preferences.keys);
    if (kind == Kind::text) sets.push_back(nullptr);
    if (sets.empty()) return preferences;
    const auto current = std::ranges::find(sets, select(period, preferences).of(kind));
    const AdaptationSet* next =
        current == sets.end() || current + 1 == sets.end() ? sets.front() : current[1];
    return preferring(std::move(preferences), kind, next);
}

bool offers(const Manifest& manifest, Kind kind) {
    return std::ranges::any_of(manifest.periods, [kind](const Period& period) {
        return std::ranges::any_of(period.sets, [kind](const AdaptationSet& set) {
            return set.kind == kind || (kind == Kind::audio && set.muxed);
        });
    });
}

std::string describe(const AdaptationSet& set) {
    std::string text;
    const auto add = [&text](const std::string& part) {
        if (!part.empty()) text.append(text.empty() ? "" : ", ").append(part);
    };
    add(set.language);
    add(set.label);
    add(set.viewpoint);
    for (const std::string& role : set.roles) add(role);
    return text.empty() ? "track " + set.id : text;
}

}  // namespace tutti::dash
