#include "dash/sim/trace.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "dash/sim/table.h"

namespace tutti::dash::sim {

Trace Trace::parse(std::string_view bytes) {
    constexpr double longest = 1e8;  // seconds
    constexpr double fastest = 1e6;  // Mbit/s
    const std::vector<Row> rows = parse_table(bytes);
    if (rows.front().numbers.size() != 2)
        throw Error("line {}: expected two columns, seconds and Mbit/s", rows.front().line);
    Trace trace(rows.front().numbers[1] * 1e6);
    if (rows.size() > 1) trace.steps_.clear();
    for (auto row = rows.begin(); row != rows.end(); ++row) {
        const double time = row->numbers[0] - rows.front().numbers[0];
        if (row->numbers[1] < 0 || row->numbers[1] > fastest)
            throw Error("line {}: {} is no rate in Mbit/s", row->line, row->numbers[1]);
        if (row == rows.begin()) continue;
        if (row->numbers[0] < row[-1].numbers[0])
            throw Error("line {}: time goes backwards", row->line);
        if (time > longest)
            throw Error("line {}: {} is no time in seconds", row->line, row->numbers[0]);
        trace.steps_.push_back({from_seconds(time), row[-1].numbers[1] * 1e6});
    }
    if (trace.length() < 1ms) throw Error("no time passes in it");
    if (trace.mean() <= 0) throw Error("its rate is 0 throughout");
    return trace;
}

Trace::Step Trace::at(Duration time) const {
    const Duration inside = time % length();
    const Step step = *std::ranges::upper_bound(steps_, inside, {}, &Step::end);
    return {time - inside + step.end, step.rate};
}

double Trace::mean() const {
    double bits = 0;
    Duration start{};
    for (const Step& step : steps_)
        bits += step.rate * to_seconds(step.end - std::exchange(start, step.end));
    return bits / to_seconds(length());
}

Trace Trace::with_mean(double rate) const {
    Trace result = *this;
    const double factor = rate / mean();
    for (Step& step : result.steps_) step.rate *= factor;
    return result;
}

}  // namespace tutti::dash::sim
