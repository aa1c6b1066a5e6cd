#include "dash/sim/content.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "base/error.h"
#include "dash/sim/table.h"

namespace tutti::dash::sim {
namespace {

constexpr double largest_segment = 1e9;

}  // namespace

Content generated_content(std::span<const double> rates, Duration segment, Duration length) {
    // Log-normal, so that the largest segment of a film is about four times the mean.
    constexpr double spread = 0.5;
    constexpr Duration scene = 8s;
    const double memory = std::exp(-to_seconds(segment) / to_seconds(scene));
    std::mt19937 random(2013);
    std::normal_distribution<double> normal;
    std::vector<double> weights(
        static_cast<std::size_t>(std::max<std::int64_t>(1, length / segment)));
    double difficulty = 0;
    for (double& weight : weights) {
        difficulty = memory * difficulty + std::sqrt(1 - memory * memory) * normal(random);
        weight = std::exp(spread * difficulty);
    }
    const double mean =
        std::reduce(weights.begin(), weights.end()) / static_cast<double>(weights.size());

    Content content{.segment = segment};
    for (const double rate : rates) content.ladder.levels.push_back({rate});
    for (const double weight : weights) {
        auto& sizes = content.sizes.emplace_back();
        for (const double rate : rates)
            sizes.push_back(static_cast<int>(
                std::clamp(rate / 8 * to_seconds(segment) * weight / mean, 1.0, largest_segment)));
    }
    return content;
}

Content parse_content(std::string_view bytes, Duration segment) {
    const std::vector<Row> rows = parse_table(bytes);
    Content content{.ladder = {std::vector<abr::Level>(rows.front().numbers.size())},
                    .segment = segment};
    for (const Row& row : rows) {
        auto& sizes = content.sizes.emplace_back();
        for (const double size : row.numbers) {
            if (size < 1 || size > largest_segment || size != std::floor(size))
                throw Error("line {}: {} is no size in bytes", row.line, size);
            content.ladder.levels[sizes.size()].bandwidth +=
                8 * size / to_seconds(segment * std::ssize(rows));
            sizes.push_back(static_cast<int>(size));
        }
    }
    if (!std::ranges::is_sorted(content.ladder.levels, {}, &abr::Level::bandwidth))
        throw Error("its columns must go from the lowest level to the highest");
    return content;
}

}  // namespace tutti::dash::sim
