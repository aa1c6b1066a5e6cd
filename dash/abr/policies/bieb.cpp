#include <algorithm>
#include <optional>

#include "dash/abr/policy.h"
#include "dash/abr/throughput.h"

// Bandwidth Independent Efficient Buffering (Sieber 2013, 4.1). Each layer in use has a target
// depth, the deeper the lower the layer, and the lowest layer that is short of it is fetched. When
// all have reached the steady targets they grow towards deeper ones, and only then is another layer
// begun. A layer ends by starving. Throughput decides nothing but whether a layer would be too
// late.

namespace tutti::dash::abr {
namespace {

/// The least depth of a layer in use, γ. The thesis gives no value; docs/adaptation.md has ours.
constexpr Duration least_depth = 16s;

class Depths {
public:
    Depths(const Situation& now, int top) : now_(now), top_(top) {
        // A small buffer, a live edge or the film's end shrinks γ, or no layer would ever begin.
        gamma_ =
            std::ceil(to_seconds(std::min({least_depth, now.capacity / 3, now.remaining / 3})) /
                      to_seconds(now.segment));
    }

    Choice choose() const {
        int selected = top_;
        while (selected > 0 && !is_alive(selected)) --selected;
        for (const int growth : {0, 2}) {
            for (int layer = 0; layer <= selected; ++layer) {
                if (static_cast<double>(depth(layer)) >= gamma_ + ratio(selected + growth - layer))
                    continue;
                if (const auto choice = next_of(layer, depth(layer))) return *choice;
            }
        }
        if (selected == top_) return Wait{};
        const auto first = std::max(static_cast<std::size_t>(gamma_), depth(selected + 1));
        return next_of(selected + 1, first).value_or(Wait{});
    }

private:
    /// br(k): how many base segments one of layer k costs, continued past the top.
    double ratio(int k) const {
        const double own =
            now_.ladder.own_bandwidth(std::min(k, top_)) / now_.ladder.own_bandwidth(0);
        return k <= top_ ? own : (k - top_ + 2) * own;
    }

    /// δ: the segments from the playhead up to the last that has the layer.
    std::size_t depth(int layer) const {
        std::size_t count = now_.slots.size();
        while (count > 0 && now_.slots[count - 1].level < layer) --count;
        return count;
    }

    /// One whose next segment would be late is given up, since skipping would flicker.
    bool is_alive(int layer) const {
        const std::size_t next = depth(layer);
        return next > 0 && (next == now_.slots.size() || next >= static_cast<std::size_t>(gamma_) ||
                            now_.arrives_in_time(now_.slots[next], layer));
    }

    std::optional<Choice> next_of(int layer, std::size_t from) const {
        if (layer == 0) return now_.extensible ? std::optional<Choice>(Extend{}) : std::nullopt;
        for (std::size_t slot = from; slot < now_.slots.size(); ++slot) {
            if (now_.slots[slot].level == layer - 1 &&
                now_.arrives_in_time(now_.slots[slot], layer))
                return Enhance{slot};
        }
        return std::nullopt;
    }

    const Situation& now_;
    int top_;
    double gamma_;  // in segments
};

class Bieb final : public Policy {
public:
    Choice choose(const Situation& now) override { return Depths(now, now.ladder.top()).choose(); }
};

/// What `auto` uses on layers. BIEB shows the base layer for γ segments after every start and seek,
/// however fast the link; this fills those in when throughput is ample. Against stalls, the base
/// layer's target is the whole buffer. It fetches no layer that the window cannot show.
class EagerBieb final : public Policy {
public:
    Choice choose(const Situation& now) override {
        const int top = now.ladder.filling(now.viewing.width, now.viewing.height);
        const double rate = std::min(now.throughput, average_.bits_per_second_or(now.throughput));
        const double saved = std::min(1.0, to_seconds(now.buffer) / to_seconds(least_depth));
        const double margin = std::lerp(first_margin, settled_margin, saved);
        const int ample =
            std::min(top, now.ladder.afforded(rate / (margin * now.viewing.tempo) - now.side_rate));
        if (now.extensible && now.buffer < 2 * now.segment) return Extend{ample};
        for (std::size_t slot = 0; slot < now.slots.size() && now.slots[slot].due < least_depth;
             ++slot) {
            const Slot& held = now.slots[slot];
            if (held.level < ample && now.arrives_in_time(held, held.level + 1))
                return Enhance{slot};
        }
        return now.extensible ? Extend{} : Depths(now, top).choose();
    }

    void record(const Measurement& download) override { average_.add(download); }

private:
    /// How many times over the link must carry a level: with an empty buffer, and from γ on.
    static constexpr double first_margin = 2;
    static constexpr double settled_margin = 1.5;

    FadingAverage average_{8s};
};

}  // namespace

std::unique_ptr<Policy> bieb_policy() {
    return std::make_unique<Bieb>();
}

std::unique_ptr<Policy> eager_bieb_policy() {
    return std::make_unique<EagerBieb>();
}

}  // namespace tutti::dash::abr
