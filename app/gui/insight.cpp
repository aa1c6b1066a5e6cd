#include "app/gui/insight.h"

namespace tutti::app::gui {
namespace {

constexpr Duration sample_period = 500ms;
constexpr std::size_t most_samples = 120;
constexpr Duration horizon = 12s;
constexpr std::size_t columns = 120;
constexpr Duration column_time = horizon / columns;
constexpr float label_height = 18;

/// `values` run from 0 to 1, and `slots` of them would fill the width.
std::vector<Point> curve_of(Rect area, const std::vector<float>& values, std::size_t slots) {
    std::vector<Point> points;
    points.reserve(values.size());
    for (const float value : values) {
        points.push_back(
            {area.x + area.w * static_cast<float>(points.size()) / static_cast<float>(slots - 1),
             area.bottom() - area.h * std::clamp(value, 0.F, 1.F)});
    }
    return points;
}

std::vector<float> normalised(const amp::Series& series, MediaTime from) {
    const std::vector<double> values = series.sampled(from, column_time, columns);
    const double most = values.empty() ? 1 : std::max(std::ranges::max(values), 1e-6);
    std::vector<float> shares(values.size());
    std::ranges::transform(values, shares.begin(),
                           [most](double value) { return static_cast<float>(value / most); });
    return shares;
}

void draw_plan(Ui& ui, Rect area, const Scene& scene) {
    // On a grid, so that the plot slides rather than shimmers.
    const MediaTime position = scene.snapshot.player.position;
    const MediaTime from = position - position.time_since_epoch() % column_time;
    const amp::RateCurve& plan = scene.snapshot.plan;
    Rect head = area.cut_top(label_height, 2);
    for (const auto& [name, colour] :
         {std::pair{"tempo", theme::accent}, {"motion", theme::warning}, {"loudness", theme::dim}})
        ui.label(head.cut_right(ui.width_of(name, theme::small.in(colour)), 10), name,
                 theme::small.in(colour));
    ui.label(head, plan.sections.empty() ? "Next 12 s: no plan" : "Next 12 s: plan",
             theme::caption);
    ui.fill(area, theme::well, 4);
    area = area.inset(2, 3);

    if (const auto features = scene.viewer->outlook().around(position)) {
        for (const Point top : curve_of(area, normalised(features->loudness, from), columns + 1))
            ui.fill({top.x, top.y, area.w / columns, area.bottom() - top.y},
                    theme::dim.faded(0.35F));
        ui.line(curve_of(area, normalised(features->motion, from), columns),
                theme::warning.faded(0.8F), 1);
    }
    constexpr double widest_bend = 0.3;
    std::vector<float> rates(columns);
    for (int column = 0; float& rate : rates)
        rate = static_cast<float>(0.5 + (plan.rate_at(from + column++ * column_time) - 1) /
                                            (2 * widest_bend));
    ui.line(curve_of(area, rates, columns), theme::accent, 2);
}

}  // namespace

void Insight::record(WallTime now, const Snapshot& snapshot) {
    if (now < next_) return;
    next_ = now + sample_period;
    samples_.push_back({static_cast<float>(to_seconds(snapshot.buffer)),
                        static_cast<float>(snapshot.throughput / 1e6),
                        static_cast<float>(snapshot.totals.height),
                        static_cast<float>(1000 * to_seconds(snapshot.gap))});
    if (samples_.size() > most_samples) samples_.pop_front();
}

void Insight::draw(Ui& ui, Rect area, const Scene& scene) const {
    if (samples_.empty() || !scene.viewer) return;
    const Rect box = area.cut_right(std::min(area.w, 420.F)).cut_top(std::min(area.h, 300.F));
    ui.layer("insight", {}, [&] {
        card(ui, box);
        Rect rest = box.inset(theme::margin, 10);
        const float row_height = (rest.h - 2 * theme::gap) * 0.3F;
        const float width = (rest.w - theme::margin) / 2;
        const Sample& now = samples_.back();
        Rect row = rest.cut_top(row_height, theme::gap);
        draw_history(ui, row.cut_left(width, theme::margin), "Buffer", &Sample::buffer_s,
                     fmt::format("{:.0f} s", now.buffer_s), 10);
        draw_history(ui, row, "Bandwidth", &Sample::mbit_per_s,
                     fmt::format("{:.{}f} Mbit/s", now.mbit_per_s, now.mbit_per_s < 100 ? 1 : 0),
                     1);
        row = rest.cut_top(row_height, theme::gap);
        draw_history(ui, row.cut_left(width, theme::margin), "Rung", &Sample::height,
                     fmt::format("{}p", now.height), 1);
        draw_history(ui, row, "Gap", &Sample::gap_ms, fmt::format("{} ms", std::lround(now.gap_ms)),
                     20);
        draw_plan(ui, rest, scene);
    });
}

void Insight::draw_history(Ui& ui, Rect area, std::string_view title, float Sample::*measure,
                           const std::string& value, float least_range) const {
    const Rect head = area.cut_top(label_height, 2);
    ui.label(head, title, theme::caption);
    ui.label(head, value, theme::small.in(theme::ink), Align::right);
    ui.fill(area, theme::well, 4);
    float most = least_range;
    for (const Sample& sample : samples_) most = std::max(most, 1.1F * std::abs(sample.*measure));
    const float least = measure == &Sample::gap_ms ? -most : 0;
    std::vector<float> shares(samples_.size());
    std::ranges::transform(samples_, shares.begin(), [&](const Sample& sample) {
        return (sample.*measure - least) / (most - least);
    });
    ui.line(curve_of(area.inset(2, 3), shares, most_samples), theme::accent, 1.5F);
}

}  // namespace tutti::app::gui
