// QoECAMP (Rainer 2015, 4.2.2) changes the tempo in frames where both smoothed features have fallen
// a standard deviation below their recent mean. It has no deadline, so ours is added: whatever is
// left of the gap when time runs out is closed then.

#include <algorithm>
#include <numeric>

#include "amp/methods/methods.h"

namespace tutti::amp {
namespace {

constexpr double frame = 0.04;  // seconds
constexpr std::ptrdiff_t omega = 100;
constexpr std::ptrdiff_t kappa = 125;
constexpr double epsilon = 1;

double mean_of(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

/// Clears `calm` for each frame that this feature rules out. Dividing by the maximum, as the paper
/// does, would change no comparison.
void rule_out(const Series& series, MediaTime start, std::vector<bool>& calm) {
    if (series.points.empty()) return;
    const auto past = std::clamp<std::ptrdiff_t>(
        (start - series.points.front().time) / from_seconds(frame), 0, kappa + omega / 2);
    const std::vector<double> values =
        series.sampled(start - past * from_seconds(frame), from_seconds(frame),
                       calm.size() + static_cast<std::size_t>(past + omega / 2));
    const auto part = [](const std::vector<double>& all, std::ptrdiff_t from, std::ptrdiff_t to) {
        return std::span(all.begin() + std::max<std::ptrdiff_t>(0, from),
                         all.begin() + std::min(to, std::ssize(all)));
    };
    std::vector<double> smooth;
    for (std::ptrdiff_t n = 0; n < std::min(std::ssize(values), past + std::ssize(calm)); ++n) {
        smooth.push_back(mean_of(n < omega / 2 ? part(values, 0, n + 1)
                                               : part(values, n - omega / 2, n + omega / 2 + 1)));
        if (n < past) continue;
        const auto recent = part(smooth, n + 1 - kappa, n + 1);
        const double mean = mean_of(recent);
        double squares = 0;
        for (const double value : recent) squares += (value - mean) * (value - mean);
        const double deviation =
            std::sqrt(squares / std::max(1.0, static_cast<double>(recent.size()) - 1));
        // Silence or a still picture has nowhere to fall, and is calm.
        if (smooth.back() >= mean - epsilon * deviation && smooth.back() > 0)
            calm[static_cast<std::size_t>(n - past)] = false;
    }
}

}  // namespace

Layout qoecamp_layout(const Task& task, const Features& features) {
    std::vector<bool> calm(static_cast<std::size_t>(task.length / frame) + 1, true);
    rule_out(features.loudness, task.start, calm);
    rule_out(features.motion, task.start, calm);

    Layout layout;
    double missing = task.shortest();
    const auto take = [&](double from, double length) {
        if (layout.empty() || from - layout.back().to > 1e-6) layout.push_back({from});
        layout.back().to = from + length;
        missing -= length;
    };
    for (std::size_t index = 0; index < calm.size() && missing > 0; ++index) {
        const double from = static_cast<double>(index) * frame;
        if (from + missing > task.length) break;
        if (calm[index]) take(from, std::min(frame, missing));
    }
    if (missing > 0) take(task.length - missing, missing);
    return layout;
}

}  // namespace tutti::amp
