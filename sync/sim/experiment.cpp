#include "sync/sim/experiment.h"

#include <algorithm>

#include "base/error.h"
#include "sync/sim/network.h"

namespace tutti::sync::sim {
namespace {

constexpr Duration spread = 2s;
/// For the first clock estimates, so that their traffic is not counted.
constexpr Duration settling = 4s;
constexpr Duration rest = 10s;
constexpr Duration patience = 5min;

/// An Erdős–Rényi graph, drawn again until it is connected.
class Graph {
public:
    Graph(const Experiment& experiment, std::mt19937_64& random)
        : size_(static_cast<std::size_t>(experiment.peers)), edges_(size_ * size_) {
        std::bernoulli_distribution has_edge(experiment.connectivity);
        for (int tries = 0; tries < 100; ++tries) {
            for (std::size_t a = 0; a < size_; ++a) {
                for (std::size_t b = 0; b < a; ++b)
                    edges_[a * size_ + b] = edges_[b * size_ + a] = has_edge(random);
            }
            if (is_connected()) return;
        }
        throw Error("at a connectivity of {}, {} peers fall apart into islands",
                    experiment.connectivity, size_);
    }

    bool operator()(PeerId a, PeerId b) const { return edges_[(a - 1U) * size_ + b - 1U]; }

private:
    bool is_connected() const {
        std::vector<std::size_t> reached{0};
        std::vector<bool> seen(size_);
        seen[0] = true;
        for (std::size_t next = 0; next < reached.size(); ++next) {
            for (std::size_t other = 0; other < size_; ++other) {
                if (seen[other] || !edges_[reached[next] * size_ + other]) continue;
                seen[other] = true;
                reached.push_back(other);
            }
        }
        return reached.size() == size_;
    }

    std::size_t size_;
    std::vector<bool> edges_;
};

class Run {
public:
    Run(const Experiment& experiment, std::stop_token stop)
        : stop_(std::move(stop)),
          random_(experiment.seed),
          network_({.delay = experiment.round_trip / 2, .loss = experiment.loss}, random_()) {
        network_.connected = Graph(experiment, random_);
        options_.tuning.reference.algorithm = experiment.algorithm;
        if (experiment.algorithm != Algorithm::automatic)
            options_.tuning.overlay = {
                .heartbeat = flooding_period,
                .most_neighbours = static_cast<std::size_t>(experiment.peers)};
        network_.join(options_);
        while (std::ssize(network_.nodes) < experiment.peers) network_.add(options_);
        network_.introduce_all();
    }

    Outcome measure() {
        Network::Node& first = *network_.nodes.front();
        await("find each other", [&](const Network::Node& node) {
            return node.peer.state() && node.peer.state()->is_version_of(*first.peer.state());
        });
        run(settling);
        network_.steer(first, Resume{});
        const WallTime start = first.peer.state()->at - first.offset;
        const Duration true_lead = scatter_players(start);
        const WallTime began = start + options_.tuning.reference.first_round;
        run(began - network_.now - 10ms);

        Outcome outcome;
        reset_traffic();
        await("agree", [&](const Network::Node& node) {
            const auto [tally, count, complete] =
                node.peer.reference().progress(node.local(network_.now));
            const Duration error =
                tally.mean - (options_.start + true_lead + (network_.now - start));
            if (count == network_.nodes.size())
                outcome.error_ms = std::max(outcome.error_ms, 1000 * to_seconds(abs(error)));
            return count == network_.nodes.size();
        });
        outcome.agreement_s = to_seconds(network_.now - began);
        std::tie(outcome.kbit_per_s_per_peer, outcome.busiest_kbit_per_s) = traffic();

        in_step_ = true;
        run(settling);
        reset_traffic();
        run(rest);
        std::tie(outcome.rest_kbit_per_s_per_peer, outcome.rest_busiest_kbit_per_s) = traffic();
        for (const auto& node : network_.nodes)
            outcome.neighbours +=
                static_cast<double>(node->peer.overlay().neighbours().size()) / size();
        return outcome;
    }

private:
    /// Returns their mean lead. One who is near the reference by chance counts as waiting, or it
    /// would be in the flow and outrank the others.
    Duration scatter_players(WallTime start) {
        std::uniform_real_distribution<double> share(-1, 1);
        Duration sum{};
        for (const auto& owner : network_.nodes) {
            const Duration lead = scaled(spread, share(random_));
            sum += lead;
            owner->play = [this, &node = *owner, lead, start](WallTime now) {
                const MediaTime position = in_step_
                                               ? network_.reference(node)
                                               : options_.start + lead + (network_.now - start);
                const bool is_near = abs(position - network_.reference(node)) <=
                                     options_.tuning.reference.leave_flow;
                node.peer.handle_playback(
                    {node.peer.state()->revision, now,
                     in_step_ || !is_near ? Activity::playing : Activity::waiting, position});
            };
        }
        return sum / std::ssize(network_.nodes);
    }

    /// Until each node has met the condition once.
    void await(std::string_view goal, auto condition) {
        std::vector<const Network::Node*> missing;
        missing.reserve(network_.nodes.size());
        for (const auto& node : network_.nodes) missing.push_back(node.get());
        const bool reached = network_.run_until(patience, [&] {
            if (stop_.stop_requested()) throw Cancelled();
            std::erase_if(missing, [&](const Network::Node* node) { return condition(*node); });
            return missing.empty();
        });
        if (!reached)
            throw Error("the peers did not all {} within {} simulated minutes", goal,
                        patience / 1min);
    }

    void run(Duration span) {
        if (network_.run_until(span, [this] { return stop_.stop_requested(); })) throw Cancelled();
    }

    void reset_traffic() {
        counted_since_ = network_.now;
        for (const auto& node : network_.nodes) node->bytes_sent = 0;
    }

    /// The mean and the most, in kbit/s.
    std::pair<double, double> traffic() const {
        std::pair<double, double> rates;
        for (const auto& node : network_.nodes) {
            const double rate = 8e-3 * static_cast<double>(node->bytes_sent) /
                                to_seconds(network_.now - counted_since_);
            rates = {rates.first + rate / size(), std::max(rates.second, rate)};
        }
        return rates;
    }

    double size() const { return static_cast<double>(network_.nodes.size()); }

    std::stop_token stop_;
    std::mt19937_64 random_;
    PeerOptions options_{.start = MediaTime{1min}, .paused = true};
    Network network_;
    bool in_step_ = false;
    WallTime counted_since_;
};

}  // namespace

Outcome conduct(const Experiment& experiment, std::stop_token stop) {
    return Run(experiment, std::move(stop)).measure();
}

}  // namespace tutti::sync::sim
