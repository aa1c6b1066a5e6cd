// Merge and Forward is slow once filters overlap, as each step then adds one peer. Here they never
// do, because each round builds a tree to merge along (Chang's echo algorithm).
//
// Any peer may begin a round. Its wave floods the overlay, and each peer takes the neighbour that
// it first hears it from as its parent. Once every neighbour has told whose child it is, and the
// children have sent their summaries, a peer merges those with its own and forwards that to its
// parent. The root's summary is the result, and flows back down. A round thus takes three times the
// overlay's depth, and each peer sends about two filters.
//
// Of two waves with one number, that of the lower root swallows the other. Peers hold back the
// longer the later they are listed, so there is seldom more than one, and yet no peer is needed.

#include <algorithm>
#include <map>

#include "sync/agreement/agreement.h"

namespace tutti::sync {
namespace {

using enum Wave::Stage;

/// Between rounds. A room that is not in its flow has a moving reference.
constexpr Duration pause_in_flow = 2300ms;
constexpr Duration pause_adrift = 1s;
/// For each doubling of a peer's place in the list: a few hops of a wave.
constexpr Duration holding_back = 150ms;
/// A round that has brought no result by then has lost a peer on its way.
constexpr Duration longest_round = 4s;
/// An awaited child is asked after the first silence, and any neighbour is left out after the
/// second.
constexpr Duration suspicious = 500ms;
constexpr Duration patience = 1s;
/// For each byte of the filter, between one child's result and the next. It spares a peer with many
/// children a burst. The next round leaves time for this many such turns, from the root to a leaf.
constexpr Duration pacing = 100us;
constexpr int most_turns = 50;
/// Over two heartbeats.
constexpr Duration as_good_as_gone = 3s;

class Tree final : public Agreement {
public:
    explicit Tree(WallTime first_round) : next_round_(first_round) {}

    Effects hear(const Scene& scene, PeerId from, const RoundReport& heard) override {
        Effects effects;
        if (!heard.number || !heard.wave) return effects;
        const Wave& theirs = *heard.wave;
        if (!wave_ || is_later(*heard.number, number_) ||
            (*heard.number == number_ && theirs.root < wave_->root)) {
            number_ = *heard.number;
            join(scene, {.root = theirs.root, .parent = from, .filter_bytes = theirs.filter_bytes},
                 effects);
        }
        if (*heard.number != number_ || theirs.root != wave_->root) return effects;

        Branch& branch = branches_[from];
        branch.is_child = theirs.parent == scene.self;
        branch.is_done = theirs.stage == done;
        if (from == wave_->parent) parent_has_ours_ = theirs.has_yours;
        if (!heard.summary || heard.summary->members.bits() != summary_.members.bits())
            return effects;

        if (branch.is_child && theirs.stage == reported && !branch.has_reported) {
            branch.has_reported = true;
            if (wave_->stage == gathering) summary_ += *heard.summary;
        } else if (from == wave_->parent && theirs.stage == done && wave_->stage != done) {
            summary_ = *heard.summary;
            finish(scene, effects);
        }
        return effects;
    }

    Effects poll(const Scene& scene) override {
        Effects effects;
        if (scene.now >=
            next_round_ + scaled(holding_back, std::log2(static_cast<double>(scene.rank + 1)))) {
            ++number_;
            // The filter only tells who was missed, which a false positive now and then does not
            // spoil.
            const auto filter_bytes =
                static_cast<std::uint16_t>(std::clamp<std::size_t>(2 * scene.members, 8, 512));
            join(scene, {.root = scene.self, .filter_bytes = filter_bytes}, effects);
        }
        if (!wave_) return effects;
        if (wave_->stage == gathering) {
            gather(scene, effects);
        } else if (wave_->stage == reported && !parent_has_ours_) {
            effects.insist.push_back(wave_->parent);
        } else if (wave_->stage == done) {
            hand_down(scene.now, effects);
        }
        return effects;
    }

    RoundReport report(PeerId to) const override {
        if (!wave_) return {};
        RoundReport report{number_, wave_};
        const Branch branch = branches_.contains(to) ? branches_.at(to) : Branch{};
        report.wave->has_yours = branch.has_reported;
        const bool goes_up = wave_->stage == reported && to == wave_->parent && !parent_has_ours_;
        const bool goes_down = branch.is_served && !branch.is_done;
        if (goes_up || goes_down) report.summary = summary_;
        return report;
    }

    Result progress() const override { return {summary_.tally, summary_.count}; }

private:
    /// A neighbour that is known to be in this wave.
    struct Branch {
        bool is_child = false;
        bool has_reported = false;
        bool is_served = false;  // the result has been sent
        bool is_done = false;
    };

    void join(const Scene& scene, const Wave& wave, Effects& effects) {
        wave_ = wave;
        joined_ = scene.now;
        next_round_ = scene.now + longest_round + 4 * descent(scene);
        branches_.clear();
        parent_has_ours_ = false;
        summary_ = {scene.own, scene.self, scene.self, 1, BloomFilter(Bytes(wave.filter_bytes))};
        summary_.members.insert(scene.self);
        for (const Neighbour* neighbour : scene.neighbours) effects.tell.push_back(neighbour->id);
    }

    void gather(const Scene& scene, Effects& effects) {
        bool waits = false;
        for (const Neighbour* neighbour : scene.neighbours) {
            const auto branch = branches_.find(neighbour->id);
            const bool is_unknown = branch == branches_.end();
            if (!is_unknown && (!branch->second.is_child || branch->second.has_reported)) continue;
            const Duration silence = scene.now - neighbour->heard;
            const Duration waited = is_unknown ? scene.now - joined_ : silence;
            if (silence > as_good_as_gone || waited > patience + neighbour->clock.round_trip())
                continue;
            waits = true;
            if (is_unknown || silence > suspicious) effects.insist.push_back(neighbour->id);
        }
        if (waits) return;
        if (wave_->parent == 0) return finish(scene, effects);
        wave_->stage = reported;
        effects.tell.push_back(wave_->parent);
    }

    void finish(const Scene& scene, Effects& effects) {
        wave_->stage = done;
        next_round_ = scene.now + descent(scene) +
                      (summary_.tally.standing == Standing::in_flow ? pause_in_flow : pause_adrift);
        effects.tell.push_back(wave_->parent);
        next_serving_ = scene.now;
        hand_down(scene.now, effects);
        const BloomFilter& members = summary_.members;
        if (!members.contains(scene.self)) return;
        effects.result = {summary_.tally, summary_.count,
                          std::ranges::all_of(scene.neighbours, [&](const Neighbour* each) {
                              return members.contains(each->id);
                          })};
    }

    void hand_down(WallTime now, Effects& effects) {
        for (auto& [id, branch] : branches_) {
            if (!branch.is_child || branch.is_done) continue;
            if (branch.is_served) {
                effects.insist.push_back(id);
            } else if (now >= next_serving_) {
                branch.is_served = true;
                effects.tell.push_back(id);
                next_serving_ += turn();
            }
        }
    }

    /// About the longest that a result takes from the root to a leaf.
    Duration descent(const Scene& scene) const {
        Duration slowest{};
        for (const Neighbour* each : scene.neighbours)
            slowest = std::max(slowest, each->clock.round_trip());
        return most_turns * turn() +
               scaled(slowest, std::log2(static_cast<double>(scene.members + 1)) / 3);
    }
    Duration turn() const { return wave_->filter_bytes * pacing; }

    WallTime next_round_;
    WallTime next_serving_;
    std::uint32_t number_ = 0;
    std::optional<Wave> wave_;
    WallTime joined_;
    std::map<PeerId, Branch> branches_;
    bool parent_has_ours_ = false;
    Summary summary_;  // of our subtree, and then the result
};

}  // namespace

std::unique_ptr<Agreement> tree_agreement(WallTime first_round) {
    return std::make_unique<Tree>(first_round);
}

}  // namespace tutti::sync
