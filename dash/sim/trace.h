#pragma once

#include <string_view>
#include <vector>

#include "base/time.h"

namespace tutti::dash::sim {

/// A link's bandwidth over time, in a loop. Rates are in bit/s.
class Trace {
public:
    explicit Trace(double constant_rate) : steps_{{1h, constant_rate}} {}
    /// Rows of seconds and Mbit/s. A rate holds until the next row, and the last row marks the end.
    /// Throws Error, which names the line.
    static Trace parse(std::string_view bytes);

    struct Step {
        Duration end{};
        double rate = 0;
    };
    /// The step that holds `time`, with its end counted on through the loops.
    Step at(Duration time) const;
    Duration length() const { return steps_.back().end; }
    bool is_constant() const { return steps_.size() == 1; }
    double mean() const;
    Trace with_mean(double rate) const;

private:
    std::vector<Step> steps_;
};

}  // namespace tutti::dash::sim
