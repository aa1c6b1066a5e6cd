#pragma once

#include <random>
#include <span>

#include "sync/wire/share.h"

// Which chunk to ask of whom next, after sections 2.3 to 2.7 of the P2P-Next report on delivery.

namespace tutti::sync::share {

struct Source {
    Member member = 0;
    /// Requests that it has not finished.
    int pending = 0;
    /// How long it takes over one.
    Duration pace{};
};

/// A chunk that playback will need, and that is not here.
struct Need {
    /// Sound and subtitles are 0, the picture or its base layer 1, and each layer one more.
    int tier = 0;
    /// Until it is played.
    Duration lead{};
    /// The friends who have it, and whether any of them may be asked now.
    bool is_held = false;
    std::vector<const Source*> holders;
    std::vector<const Source*> asked;
    /// Whether the host may be asked now, and for how long it has been pointing elsewhere.
    bool host_is_open = true;
    Duration declined_for{};
};

struct Situation {
    std::span<const Need> needs;
    const Source* host = nullptr;  // null while it is away
    /// Since the host last delivered a picture, if there are friends to take turns with.
    Duration host_rest = Duration::max();
    /// It then has to go back to a key frame for each picture that is asked for out of order.
    bool host_encodes = false;
};

struct Pick {
    std::size_t need = 0;
    Member source = 0;
    bool insists = false;
};

/// With less lead than this, chunks are taken in order and from whoever is quickest.
inline constexpr Duration urgent_lead = 4s;
/// A second request keeps the link busy during the round trip between two.
inline constexpr int most_pending = 2;

/// None if it is best to wait. After acting on a pick, ask again.
std::optional<Pick> pick(const Situation& now, std::minstd_rand& random);

}  // namespace tutti::sync::share
