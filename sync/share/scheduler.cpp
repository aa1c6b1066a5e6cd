#include "sync/share/scheduler.h"

#include <algorithm>

namespace tutti::sync::share {
namespace {

constexpr int base_tier = 1;
/// The window reaches as far beyond the buffer as that is long, within these.
constexpr Duration narrowest_window = 4s;
constexpr Duration widest_window = 30s;
/// With this much in hand, a friend who has just had a chunk of the host lets another have the
/// next, so that they take turns at passing them on.
constexpr Duration long_buffer = 15s;
constexpr Duration host_pause = 1s;
/// After this long, the member to whom the host points is evidently out of our reach.
constexpr Duration trust_in_pointers = 3s;

bool is_weak(const Source& source, const Need& need) {
    return source.pace > std::max<Duration>(need.lead / 2, 1s);
}

const Source* best_holder(const Need& need) {
    const auto wait = [](const Source* source) {
        return (source->pace + 1ms) * (source->pending + 1);
    };
    const Source* best = nullptr;
    for (const Source* holder : need.holders) {
        if (holder->pending >= most_pending || std::ranges::count(need.asked, holder) > 0) continue;
        if (best == nullptr || wait(holder) < wait(best)) best = holder;
    }
    return best;
}

bool can_ask_host(const Situation& now, const Need& need) {
    return now.host != nullptr && need.host_is_open &&
           std::ranges::count(need.asked, now.host) == 0;
}

std::optional<Pick> pick_urgent(const Situation& now, std::size_t index) {
    const Need& need = now.needs[index];
    const Source* holder = best_holder(need);
    const bool is_strong = holder != nullptr && !is_weak(*holder, need);
    if (!need.asked.empty()) {
        const bool deserves_two =
            need.asked.size() == 1 && need.tier <= base_tier && is_weak(*need.asked.front(), need);
        if (!deserves_two) return std::nullopt;
    }
    if (is_strong) return Pick{index, holder->member};
    if (can_ask_host(now, need) && now.host->pending <= most_pending)
        return Pick{index, now.host->member, true};
    if (holder != nullptr && need.asked.empty()) return Pick{index, holder->member};
    return std::nullopt;
}

std::optional<Pick> pick_leisurely(const Situation& now, std::size_t index, Duration buffer) {
    const Need& need = now.needs[index];
    if (!need.asked.empty()) return std::nullopt;
    const Source* holder = best_holder(need);
    if (holder != nullptr && (now.host == nullptr || !is_weak(*holder, need)))
        return Pick{index, holder->member};
    const bool all_are_weak =
        !need.holders.empty() &&
        std::ranges::all_of(need.holders, [&](const Source* each) { return is_weak(*each, need); });
    const bool holds_back = buffer >= long_buffer && now.host_rest < host_pause;
    if ((need.is_held && !all_are_weak) || holds_back || !can_ask_host(now, need) ||
        now.host->pending > 0)
        return std::nullopt;
    return Pick{index, now.host->member, all_are_weak || need.declined_for > trust_in_pointers};
}

/// Each tier counts a quarter of the one below, and the near counts more than the far.
double weight_of(const Need& need) {
    return std::pow(0.25, need.tier) / std::pow(to_seconds(need.lead), 2);
}

/// Of the same tier, and from the same source.
Pick nearest_like(Pick best, std::span<const Pick> choices, std::span<const Need> needs) {
    for (const Pick& each : choices) {
        const Need& need = needs[each.need];
        if (each.source == best.source && need.tier == needs[best.need].tier &&
            need.lead < needs[best.need].lead)
            best = each;
    }
    return best;
}

Duration buffer_of(std::span<const Need> needs) {
    Duration buffer = 24h;
    for (const Need& need : needs) {
        if (need.tier <= base_tier) buffer = std::min(buffer, need.lead);
    }
    return std::max<Duration>(buffer, 0s);
}

}  // namespace

std::optional<Pick> pick(const Situation& now, std::minstd_rand& random) {
    const Duration buffer = buffer_of(now.needs);
    const Duration reach = buffer + std::clamp(buffer, narrowest_window, widest_window);
    const auto rank = [&now](const Pick& each) {
        return std::pair(now.needs[each.need].tier, now.needs[each.need].lead);
    };
    std::optional<Pick> urgent;
    std::vector<Pick> choices;
    std::vector<double> weights;
    for (std::size_t index = 0; index < now.needs.size(); ++index) {
        const Need& need = now.needs[index];
        if (need.lead < urgent_lead) {
            const auto choice = pick_urgent(now, index);
            if (choice && (!urgent || rank(*choice) < rank(*urgent))) urgent = choice;
        } else if (const auto choice =
                       need.lead <= reach ? pick_leisurely(now, index, buffer) : std::nullopt) {
            choices.push_back(*choice);
            weights.push_back(weight_of(need));
        }
    }
    if (urgent || choices.empty()) return urgent;
    // Friends who all chose the nearest would have nothing to give each other.
    const Pick drawn =
        choices[std::discrete_distribution<std::size_t>(weights.begin(), weights.end())(random)];
    return now.host_encodes ? nearest_like(drawn, choices, now.needs) : drawn;
}

}  // namespace tutti::sync::share
