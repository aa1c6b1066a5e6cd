#pragma once

#include "dash/manifest/manifest.h"
#include "dash/media/clear_key.h"

namespace tutti::dash {

/// What a viewer wants of one kind of track. It holds across periods, whose sets differ.
struct Wish {
    std::vector<std::string> languages;  // best first
    std::string role;
    /// Decides between sets that are alike in all else.
    std::string set_id;
};

enum class Subtitles {
    automatic,  // if the sound is in none of the viewer's languages; else only forced ones
    on,
    off,
};

struct Preferences {
    Wish video;
    Wish audio;
    Wish text;
    std::string viewpoint;
    Subtitles subtitles = Subtitles::automatic;
    KeyRing keys;
};

/// The sets to play in a period. Any may be null.
struct Selection {
    const AdaptationSet* video = nullptr;
    const AdaptationSet* audio = nullptr;
    const AdaptationSet* text = nullptr;

    const AdaptationSet* of(Kind kind) const {
        return kind == Kind::video ? video : kind == Kind::audio ? audio : text;
    }
    /// Whether the sound comes inside the video segments.
    bool is_muxed() const { return video != nullptr && video->muxed && audio == nullptr; }
};

Selection select(const Period& period, const Preferences& preferences);

std::vector<const AdaptationSet*> playable_sets(const Period& period, Kind kind,
                                                const KeyRing& keys);

/// The preferences that lead to this set, and to its like in other periods. Null means no
/// subtitles.
Preferences preferring(Preferences preferences, Kind kind, const AdaptationSet* set);

/// The preferences that lead to the next playable set of a kind. After the last subtitles come
/// none.
Preferences cycled(const Period& period, Preferences preferences, Kind kind);

/// Whether any period has a set of this kind, or may have it muxed.
bool offers(const Manifest& manifest, Kind kind);

/// Such as "de, commentary".
std::string describe(const AdaptationSet& set);

}  // namespace tutti::dash
