#include "app/viewer/tracks.h"

#include <algorithm>

#include <fmt/format.h>

#include "app/viewer/track_labels.h"
#include "base/text.h"
#include "dash/load/rungs.h"
#include "dash/manifest/language.h"
#include "dash/manifest/playability.h"

namespace tutti::app {
namespace {

using dash::Kind;

std::vector<std::string> languages_in(std::string_view list) {
    std::vector<std::string> languages;
    for (const std::string_view language : split(list, ',')) {
        if (!trimmed(language).empty()) languages.emplace_back(trimmed(language));
    }
    return languages;
}

bool means_off(std::string_view slang) {
    return lowercase(slang) == "off" || lowercase(slang) == "none";
}

/// The prefix keeps a manifest's ids apart from "off" and "file".
std::string id_of(const dash::AdaptationSet& set) {
    return "track:" + set.id;
}

std::string id_of(const dash::abr::Level& level) {
    return fmt::format("{}p@{:.0f}", level.height, level.bandwidth);
}

/// Muxed sound is listed by the picture that it comes with.
std::vector<const dash::AdaptationSet*> listed_sets(const dash::Period& period, Kind kind,
                                                    const dash::Preferences& preferences) {
    const dash::Selection selection = select(period, preferences);
    if (kind == Kind::audio && selection.is_muxed()) return {selection.video};
    return playable_sets(period, kind, preferences.keys);
}

}  // namespace

dash::Preferences with_request(dash::Preferences preferences, const TrackRequest& request) {
    if (request.alang) preferences.audio = {languages_in(*request.alang)};
    if (request.arole) preferences.audio.role = lowercase(*request.arole);
    if (request.slang && !means_off(*request.slang))
        preferences.text = {languages_in(*request.slang)};
    if (request.srole) preferences.text.role = lowercase(*request.srole);
    if (request.slang || request.srole)
        preferences.subtitles =
            means_off(request.slang.value_or("")) ? dash::Subtitles::off : dash::Subtitles::on;
    if (request.viewpoint) {
        preferences.video = {};
        preferences.viewpoint = *request.viewpoint;
    }
    return preferences;
}

std::vector<std::string> unmet(const TrackRequest& request, const dash::Period& period) {
    std::vector<std::string> lines;
    const auto check = [&](const std::optional<std::string>& wanted, Kind kind, auto matches) {
        if (!wanted) return;
        std::vector<std::string> offered;
        for (const dash::AdaptationSet& set : period.sets) {
            if (set.kind != kind && (kind != Kind::audio || !set.muxed)) continue;
            if (matches(set, *wanted)) return;
            offered.push_back(describe(set));
        }
        if (offered.empty()) offered.emplace_back("none");
        lines.push_back(fmt::format("the stream has no {} for \"{}\"; it has: {}", noun(kind),
                                    *wanted, fmt::join(offered, "; ")));
    };
    const auto speaks = [](const dash::AdaptationSet& set, const std::string& list) {
        return std::ranges::any_of(languages_in(list), [&set](const std::string& language) {
            return dash::language_match(set.language, language) > 0;
        });
    };
    const auto has_role = [](const dash::AdaptationSet& set, const std::string& role) {
        return std::ranges::count(set.roles, lowercase(role)) > 0;
    };
    check(request.alang, Kind::audio, speaks);
    check(request.arole, Kind::audio, has_role);
    if (!means_off(request.slang.value_or(""))) check(request.slang, Kind::text, speaks);
    check(request.srole, Kind::text, has_role);
    check(request.viewpoint, Kind::video,
          [](const dash::AdaptationSet& set, const std::string& name) {
              return set.viewpoint == name;
          });
    return lines;
}

void Tracks::request(const TrackRequest& request) {
    const std::scoped_lock lock(mutex_);
    const auto manifest = stream_.manifest();
    if (const auto lines = unmet(request, current_period(*manifest)); !lines.empty())
        throw Error("{}", lines.front());
    if (request.slang || request.srole) subtitles_.show_file(false);
    adopt(with_request(stream_.preferences(), request));
}

/// Subtitles go round from the user's file through the stream's tracks to none.
std::string Tracks::cycle(Kind kind) {
    const std::scoped_lock lock(mutex_);
    const auto manifest = stream_.manifest();
    const dash::Period& period = current_period(*manifest);
    const dash::Preferences current = stream_.preferences();
    const std::string_view title = kind == Kind::video   ? "Angle"
                                   : kind == Kind::audio ? "Sound"
                                                         : "Subtitles";
    if (kind == Kind::text) {
        subtitles_.show_file(!subtitles_.shows_file() && select(period, current).text == nullptr);
        if (subtitles_.shows_file()) return "Subtitles: your file";
    }
    const dash::Preferences next = cycled(period, current, kind);
    adopt(next);
    const dash::AdaptationSet* set = select(period, next).of(kind);
    return fmt::format("{}: {}", title,
                       set != nullptr       ? describe(*set)
                       : kind == Kind::text ? "off"
                                            : "no other");
}

TrackNames Tracks::names() const {
    const auto manifest = stream_.manifest();
    const dash::Selection selection = select(current_period(*manifest), stream_.preferences());
    const dash::AdaptationSet* sound = selection.is_muxed() ? selection.video : selection.audio;
    return {sound != nullptr ? sound->language : "",
            subtitles_.shows_file()     ? "file"
            : selection.text != nullptr ? selection.text->language
                                        : "off",
            selection.video != nullptr ? selection.video->viewpoint : ""};
}

std::vector<TrackChoice> Tracks::menu(Kind kind) const {
    const auto manifest = stream_.manifest();
    const dash::Period& period = current_period(*manifest);
    const dash::Preferences preferences = stream_.preferences();
    const dash::AdaptationSet* playing = select(period, preferences).of(kind);
    const bool shows_file = kind == Kind::text && subtitles_.shows_file();

    std::vector<TrackChoice> choices;
    if (kind == Kind::text) {
        choices.push_back({"off", "Off", !shows_file && playing == nullptr});
        if (subtitles_.has_file()) choices.push_back({"file", "Your file", shows_file});
    }
    const auto sets = listed_sets(period, kind, preferences);
    const std::vector<std::string> labels = track_labels(sets, kind);
    for (std::size_t i = 0; i < sets.size(); ++i) {
        const bool is_muxed = sets[i]->kind != kind;
        choices.push_back(
            {id_of(*sets[i]), labels[i], is_muxed || (sets[i] == playing && !shows_file)});
    }
    return choices;
}

void Tracks::choose(Kind kind, const std::string& id) {
    const std::scoped_lock lock(mutex_);
    const auto manifest = stream_.manifest();
    const dash::Preferences current = stream_.preferences();
    const auto sets = listed_sets(current_period(*manifest), kind, current);
    const auto found = std::ranges::find(sets, id, [](const auto* each) { return id_of(*each); });
    const dash::AdaptationSet* set = found != sets.end() ? *found : nullptr;
    const bool needs_no_set =
        kind == Kind::text && (id == "off" || (id == "file" && subtitles_.has_file()));
    if (set == nullptr && !needs_no_set)
        throw Error("the stream has no {} \"{}\" here", noun(kind), printable(id, 80));

    if (kind == Kind::text) subtitles_.show_file(id == "file");
    if (needs_no_set || set->kind == kind) adopt(preferring(current, kind, set));
}

std::vector<TrackChoice> Tracks::qualities() const {
    const dash::abr::Ladder ladder = current_ladder();
    const auto fixed = ladder.top() > 0 ? stream_.quality() : std::nullopt;
    std::vector<TrackChoice> choices{{"auto", "Auto", !fixed}};
    if (ladder.top() <= 0) return choices;
    for (int place = ladder.top(); place >= 0; --place) {
        const dash::abr::Level& level = ladder.levels[static_cast<std::size_t>(place)];
        if (ladder.closest(level) != place) continue;  // the same again, in another codec
        choices.push_back(
            {id_of(level), quality_label(level, ladder), fixed && ladder.closest(*fixed) == place});
    }
    return choices;
}

void Tracks::choose_quality(const std::string& id) {
    if (id == "auto") return stream_.set_quality(std::nullopt);
    const dash::abr::Ladder ladder = current_ladder();
    const auto level =
        std::ranges::find(ladder.levels, id, [](const auto& each) { return id_of(each); });
    if (level == ladder.levels.end())
        throw Error("the stream has no quality \"{}\" here", printable(id, 80));
    stream_.set_quality(*level);
}

const dash::Period& Tracks::current_period(const dash::Manifest& manifest) const {
    const dash::Period* period = period_at(manifest, player_.position(WallClock::now()));
    return period != nullptr ? *period : manifest.periods.back();
}

/// It has no levels where there is no picture.
dash::abr::Ladder Tracks::current_ladder() const {
    const auto manifest = stream_.manifest();
    const dash::Preferences preferences = stream_.preferences();
    const dash::AdaptationSet* picture = select(current_period(*manifest), preferences).video;
    if (picture == nullptr) return {};
    return dash::ladder_of(playable_rungs(*picture, preferences.keys));
}

void Tracks::adopt(dash::Preferences preferences) {
    player_.change_tracks([&] { return stream_.set_preferences(std::move(preferences)); });
}

}  // namespace tutti::app
