// The two algorithms of Rainer 2015, as baselines: every peer sends all that it has to every
// neighbour at every heartbeat.

#include <algorithm>
#include <map>
#include <numbers>

#include "sync/agreement/agreement.h"

namespace tutti::sync {
namespace {

/// A round is over when nothing has changed for this long. News can be slow to come, so the wait is
/// longer while some who are listed are missing.
constexpr Duration quiet = 1s;
constexpr Duration quiet_while_incomplete = 10s;

/// Section 3.3.2: the list of everyone's position.
class Aggregate {
public:
    Aggregate(PeerId self, Tally own) : tallies_{{self, own}} {}

    bool merge(const RoundReport& heard) {
        const std::size_t before = tallies_.size();
        for (const auto& [id, tally] : heard.entries.value_or(std::vector<Entry>{}))
            tallies_.try_emplace(id, tally);
        return tallies_.size() > before;
    }
    void fill(RoundReport& report) const {
        report.entries.emplace();
        for (const auto& [id, tally] : tallies_) report.entries->push_back({id, tally});
    }
    bool includes(PeerId id) const { return tallies_.contains(id); }
    Agreement::Result result() const {
        Tally sum;
        for (const auto& [id, tally] : tallies_) sum = sum + tally;
        return {sum, tallies_.size()};
    }

private:
    std::map<PeerId, Tally> tallies_;
};

/// Section 3.3.3: one mean, and a filter of who is in it.
class Merged {
public:
    Merged(PeerId self, Tally own) : algorithm_(self, own) {}

    bool merge(const RoundReport& heard) {
        return heard.summary && algorithm_.merge(*heard.summary);
    }
    void fill(RoundReport& report) const { report.summary = algorithm_.summary(); }
    bool includes(PeerId id) const { return algorithm_.includes(id); }
    Agreement::Result result() const {
        return {algorithm_.summary().tally, algorithm_.summary().count};
    }

private:
    MergeForward algorithm_;
};

template <typename Knowledge>
class Flooding final : public Agreement {
public:
    explicit Flooding(WallTime first_round)
        : next_round_(first_round), rephase_at_(first_round - flooding_period / 2) {}

    Effects hear(const Scene& scene, PeerId /*from*/, const RoundReport& heard) override {
        Effects effects;
        if (!heard.number) return effects;
        if (!known_ || is_later(*heard.number, number_)) effects = begin(scene, *heard.number);
        if (*heard.number == number_ && known_->merge(heard)) wait_for_quiet(scene);
        return effects;
    }

    Effects poll(const Scene& scene) override {
        Effects effects = scene.now >= next_round_ ? begin(scene, number_ + 1) : Effects{};
        // The news of a start has put all heartbeats in step, which would slow every hop down to a
        // whole period. One message gives this peer a phase of its own.
        const double phase = std::fmod(scene.self * std::numbers::phi, 1);
        if (rephase_at_ && scene.now >= *rephase_at_ - scaled(flooding_period, phase)) {
            rephase_at_.reset();
            for (const Neighbour* neighbour : scene.neighbours)
                effects.tell.push_back(neighbour->id);
        }
        return effects;
    }

    RoundReport report(PeerId /*to*/) const override {
        if (!known_) return {};
        RoundReport report{number_};
        known_->fill(report);
        return report;
    }

    Result progress() const override { return known_ ? known_->result() : Result{}; }

private:
    Effects begin(const Scene& scene, std::uint32_t number) {
        Effects effects;
        if (known_) {
            effects.result = known_->result();
            effects.result->complete = std::ranges::all_of(
                scene.neighbours,
                [this](const Neighbour* each) { return known_->includes(each->id); });
        }
        number_ = number;
        known_.emplace(scene.self, scene.own);
        wait_for_quiet(scene);
        return effects;
    }

    void wait_for_quiet(const Scene& scene) {
        next_round_ =
            scene.now + (known_->result().count < scene.members ? quiet_while_incomplete : quiet);
    }

    WallTime next_round_;
    std::optional<WallTime> rephase_at_;
    std::uint32_t number_ = 0;
    std::optional<Knowledge> known_;
};

}  // namespace

std::unique_ptr<Agreement> merge_forward_flooding(WallTime first_round) {
    return std::make_unique<Flooding<Merged>>(first_round);
}

std::unique_ptr<Agreement> aggregate_flooding(WallTime first_round) {
    return std::make_unique<Flooding<Aggregate>>(first_round);
}

}  // namespace tutti::sync
