#pragma once

#include <functional>
#include <span>

#include "amp/planner.h"

namespace tutti::amp {

/// Three of WSOLA's steps, so that a change of tempo has no edge.
inline constexpr Duration ramp_length = 120ms;

/// A gap, reduced to a window of film in which every choice of sections keeps all limits, provided
/// that together they are no shorter than `shortest()`. Lengths are in seconds.
struct Task {
    MediaTime start;
    double length = 0;
    double gain = 0;
    double rate_limit = 1;

    /// The rate that closes the gap over this much film, and the reverse.
    double rate_over(double film) const { return film / (film - gain); }
    double film_at(double rate) const { return gain / (1 - 1 / rate); }
    double shortest() const { return film_at(rate_limit); }
};

Task task_of(const Situation& situation, const Limits& limits, Duration ramp);

/// In seconds from a task's start.
struct Passage {
    double from = 0;
    double to = 0;
};
/// The passages that are played at one other rate, in order.
using Layout = std::vector<Passage>;

double length_of(std::span<const Passage> layout);

using Cost = std::function<double(std::span<const Passage>)>;

/// The one passage that costs least, by Nelder-Mead from many starts.
Passage best_passage(const Task& task, const Cost& cost);
/// Moves and resizes the passages to a nearby minimum, by Nelder-Mead. None gets shorter than
/// `least_length`, which together they must have room for.
Layout polished(const Task& task, const Cost& cost, const Layout& layout, double least_length);

Cost dynamic_cost(const Task& task, const Features& features);
Layout dynamic_layout(const Task& task, const Features& features);
Layout paper_layout(const Task& task, const Features& features);
Layout qoecamp_layout(const Task& task, const Features& features);

}  // namespace tutti::amp
