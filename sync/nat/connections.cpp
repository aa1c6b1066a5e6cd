#include "sync/nat/connections.h"

#include <algorithm>

#include <fmt/core.h>

namespace tutti::sync {
namespace {

/// Time for hole punching to succeed, and for a passing fault to pass.
constexpr Duration settling = 5s;

std::string_view why_relayed(const Gateway& gateway) {
    if (gateway.carrier() == Carrier::tunnel)
        return "UDP is blocked here, so its HTTP port carries the traffic";
    if (gateway.nat() == Nat::symmetric)
        return "your router is a symmetric NAT, which --map-port may get around";
    return "a router or firewall between you lets nothing through directly";
}

std::string_view why_unreached(const Gateway& gateway) {
    return gateway.carrier() == Carrier::none
               ? "nothing gets through directly, and the server's relay is not to be had"
               : "neither directly nor through the server, so they have probably gone";
}

}  // namespace

std::vector<std::string> ConnectionNotices::poll(WallTime now, const Overlay& overlay,
                                                 const Gateway& gateway) {
    std::vector<std::string> notices;
    if (overlay.directory().is_crowd()) return notices;
    std::erase_if(stories_, [&](const auto& entry) {
        return std::ranges::count(overlay.neighbours(), entry.first, &Neighbour::id) == 0;
    });
    for (const Neighbour* neighbour : overlay.neighbours()) {
        const bool is_silent = now - neighbour->heard > settling / 2;
        Story& story = stories_.try_emplace(neighbour->id, neighbour->direct, now).first->second;
        if (story.direct != neighbour->direct || is_silent)
            story = {neighbour->direct, now, story.told};
        if (neighbour->name.empty() || story.told == story.direct ||
            (!story.direct && now - story.since < settling))
            continue;
        story.told = story.direct;
        notices.push_back(story.direct ? fmt::format("{} is connected directly", neighbour->name)
                                       : fmt::format("{} is connected through the server: {}",
                                                     neighbour->name, why_relayed(gateway)));
    }
    for (const PeerId id : overlay.directory().unreached(now, settling)) {
        if (told_unreached_.insert(id).second)
            notices.push_back(
                fmt::format("viewer {} does not answer: {}", id, why_unreached(gateway)));
    }
    return notices;
}

}  // namespace tutti::sync
