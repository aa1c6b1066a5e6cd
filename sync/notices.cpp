#include "sync/notices.h"

#include <fmt/core.h>

#include "base/text.h"

namespace tutti::sync {

bool same_length(const Film& a, const Film& b) {
    constexpr Duration packaging_difference = 500ms;
    return abs(a.length - b.length) <= packaging_difference;
}

std::optional<std::string> film_mismatch(const Film& own, const Film& rooms) {
    if (!same_length(own, rooms)) {
        return fmt::format(
            "your film differs from the room's: it lasts {} and theirs {}; ask your friends for "
            "their link",
            clock_text(own.length), clock_text(rooms.length));
    }
    if (own.fingerprint == rooms.fingerprint) return std::nullopt;
    return "your film differs from the room's: it is as long, but another encoding or another "
           "film; if in doubt, ask your friends for their link";
}

std::string describe_change(std::string_view who, const RoomState& before, const RoomState& after) {
    const std::string place = clock_text(after.position.time_since_epoch());
    if (after.film != before.film) return "the room goes on to the next film";
    if (after.prelude == Prelude::ready_check)
        return fmt::format("{} asks if everyone is ready", who);
    if (after.prelude == Prelude::countdown) return "everyone is ready, so the countdown begins";
    if (before.prelude == Prelude::ready_check && after.paused && after.position == before.position)
        return fmt::format("{} called the ready check off", who);
    if (after.holding) return fmt::format("{} keeps stalling, so the room holds at {}", who, place);
    if (after.waits != before.waits)
        return fmt::format("{} chose that the room {} anyone who keeps stalling", who,
                           after.waits ? "waits for" : "goes on without");
    if (after.paused != before.paused)
        return fmt::format("{} {} at {}", who, after.paused ? "paused" : "resumed", place);
    if (after.speed != before.speed) return fmt::format("{} set the speed to {}", who, after.speed);
    return fmt::format("{} went to {}", who, place);
}

}  // namespace tutti::sync
