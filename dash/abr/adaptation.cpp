#include "dash/abr/adaptation.h"

#include <algorithm>
#include <array>
#include <utility>

namespace tutti::dash::abr {
namespace {

/// A film may have layers in some periods only.
std::unique_ptr<Policy> policy_for_rungs(Algorithm algorithm) {
    switch (algorithm) {
        case Algorithm::rate: return rate_policy();
        case Algorithm::bola: return bola_policy();
        case Algorithm::trda: return trda_policy();
        case Algorithm::kludcp: return kludcp_policy();
        default: return cushion_policy();
    }
}

std::unique_ptr<Policy> policy_for_layers(Algorithm algorithm) {
    switch (algorithm) {
        case Algorithm::automatic: return eager_bieb_policy();
        case Algorithm::bieb: return bieb_policy();
        case Algorithm::tribler: return tribler_policy();
        default: return nullptr;
    }
}

}  // namespace

Adaptation::Adaptation(Algorithm algorithm, ThroughputEstimate first)
    : for_rungs_(policy_for_rungs(algorithm)),
      for_layers_(policy_for_layers(algorithm)),
      algorithm_(algorithm),
      throughput_(first) {}

std::optional<Order> Adaptation::next(SegmentBuffer& buffer, const Outlook& outlook) {
    const bool by_layers = outlook.ladder.layered && for_layers_;
    const bool only_extends = !fixed_ && !by_layers && algorithm_ != Algorithm::automatic;
    if (!outlook.hole && only_extends) return std::nullopt;

    setbacks_.erase(setbacks_.begin(), setbacks_.lower_bound(outlook.playhead));
    std::vector<SegmentPtr> held = buffer.between(outlook.playhead, outlook.end);
    std::erase_if(held, [](const SegmentPtr& segment) {
        return segment->end == forever && segment->samples.packets.empty();
    });
    const Situation situation = describe(held, outlook);
    const Choice choice = (fixed_      ? for_fixed_
                           : by_layers ? for_layers_
                                       : for_rungs_)
                              ->choose(situation);
    if (const auto* discard = std::get_if<Discard>(&choice)) {
        buffer.drop_from(held[discard->slot]->start);
        return std::nullopt;
    }
    if (const auto* enhance = std::get_if<Enhance>(&choice); enhance != nullptr && !outlook.awaited)
        return Order{held[enhance->slot]->start, held[enhance->slot]->level + 1, true};

    const auto* extend = std::get_if<Extend>(&choice);
    if (!outlook.hole || (extend == nullptr && !outlook.awaited)) return std::nullopt;
    int level = extend != nullptr ? extend->level : by_layers ? 0 : situation.current;
    if (std::exchange(abandoned_, false))
        level = std::min({level, situation.current - 1,
                          outlook.ladder.afforded(throughput() - outlook.side_rate)});
    level = std::clamp(level, 0, outlook.ladder.top());
    last_bandwidth_ = outlook.ladder.bandwidth(level);
    return Order{*outlook.hole, level};
}

void Adaptation::fix(std::optional<Level> quality) {
    fixed_ = quality;
    for_fixed_ = quality ? fixed_policy(*quality) : nullptr;
}

void Adaptation::record(const Measurement& download) {
    throughput_.add(download);
    for_rungs_->record(download);
    if (for_layers_) for_layers_->record(download);
}

void Adaptation::record_abandoned(const Measurement& download) {
    throughput_ = {};  // the past has just been proved wrong
    for_rungs_->note_abandoned();
    record(download);
    abandoned_ = true;
}

void Adaptation::put_off(const Order& order, WallTime now) {
    constexpr std::array<Duration, 3> pauses{3s, 9s, 27s};
    auto& [failures, retry_at] = setbacks_[order.time];
    retry_at = failures < pauses.size() ? now + pauses[failures] : WallTime::max();
    ++failures;
}

Situation Adaptation::describe(const std::vector<SegmentPtr>& held, const Outlook& outlook) const {
    const auto ahead = [&outlook](MediaTime time) {
        return time == forever ? Duration{24h} : std::max<Duration>(0s, time - outlook.playhead);
    };
    Situation situation{
        .ladder = outlook.ladder,
        .buffer = held.empty() ? 0s : ahead(std::min(held.back()->end, outlook.end)),
        .capacity = outlook.capacity,
        .remaining = ahead(outlook.end),
        .extensible = outlook.hole.has_value(),
        .current = outlook.ladder.afforded(last_bandwidth_),
        .throughput = throughput(),
        .side_rate = outlook.side_rate,
        .viewing = outlook.viewing};
    situation.slots.reserve(held.size());
    for (const SegmentPtr& segment : held) {
        const int level = std::min(segment->level, outlook.ladder.top());
        const auto setback = setbacks_.find(segment->start);
        const bool replaceable = segment->improvable && segment->start > outlook.decoding;
        const bool improvable =
            replaceable && level < outlook.ladder.top() &&
            (setback == setbacks_.end() || setback->second.retry_at <= outlook.now);
        situation.slots.push_back({ahead(segment->start), level, improvable, replaceable});
        if (segment->end != forever && !segment->samples.packets.empty())
            situation.segment = std::max(situation.segment, segment->end - segment->start);
    }
    if (situation.segment == 0s) situation.segment = 2s;
    return situation;
}

}  // namespace tutti::dash::abr
