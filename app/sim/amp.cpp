#include <algorithm>

#include "amp/assessment.h"
#include "amp/planner.h"
#include "app/commands.h"
#include "app/console.h"
#include "app/sim/chart.h"
#include "app/sim/excerpt.h"
#include "app/sim/report.h"

namespace tutti::app {
namespace {

using amp::Method;

/// The distortions are shares of the film, and the QoE model was fitted on one of about a minute.
constexpr Duration context = 60s;
/// Before and after, in a drawing or a recording.
constexpr Duration margin = 2s;

double seconds_in(const dash::Manifest& manifest, MediaTime time) {
    return to_seconds(time - manifest.start());
}

amp::Situation situation_of(const SimAmp& command, const dash::Manifest& manifest) {
    if (manifest.live) throw Error("{} is live; the simulation needs a whole film", command.film);
    const amp::Situation situation{manifest.start() + command.at, command.gap, {}, manifest.end()};
    if (situation.position >= manifest.end())
        throw Error("--at {} is past the end: the film lasts {:.1f} s", to_seconds(command.at),
                    seconds_in(manifest, manifest.end()));
    const Duration needed =
        command.method == Method::jump ? command.gap : plan_horizon(situation, command.limits);
    if (situation.position + needed > manifest.end()) {
        throw Error("the film ends at {:.1f} s, before a gap of {} s can be closed from {} s on",
                    seconds_in(manifest, manifest.end()), to_seconds(command.gap),
                    to_seconds(command.at));
    }
    return situation;
}

/// What is missing would pass for silence.
void check_coverage(const amp::Features& features, MediaTime needed,
                    const dash::Manifest& manifest) {
    MediaTime covered = manifest.start();
    for (const amp::Series* series : {&features.loudness, &features.motion}) {
        if (!series->points.empty()) covered = std::max(covered, series->points.back().time);
    }
    if (covered + 1s < needed)
        throw Error("the film's data ends at {:.1f} s, before a plan would",
                    seconds_in(manifest, covered));
}

Report report_of(const SimAmp& command, const amp::Situation& situation,
                 const amp::RateCurve& curve, const amp::Features& features,
                 const dash::Manifest& manifest) {
    const bool jumps = command.method == Method::jump;
    const amp::Assessment assessment =
        jumps ? assess_jump(situation.position, situation.gap, features) : assess(curve, features);
    Report report{
        {{"method", "method", std::string(name_of(command.method))},
         {"jump_s", "skipped (or paused, if negative), s", jumps ? to_seconds(command.gap) : 0},
         {"ramp_s", "ramp at each edge, s", to_seconds(curve.ramp)},
         {"closed_after_s", "in step after, s",
          curve.sections.empty() ? (jumps ? std::max(0.0, -to_seconds(command.gap)) : 0)
                                 : to_seconds(curve.end() - situation.position - command.gap)},
         {"exposure", "exposure", assessment.exposure},
         {"sound_distortion", "distortion of the sound", assessment.sound_distortion},
         {"picture_distortion", "distortion of the picture", assessment.picture_distortion},
         {"qoe", "QoE coefficient (1 is best)", assessment.qoe}},
        "sections"};
    for (const amp::Section& section : curve.sections) {
        report.cases.push_back({{"start_s", "", seconds_in(manifest, section.start), "from, s"},
                                {"end_s", "", seconds_in(manifest, section.end), "to, s"},
                                {"rate", "", section.rate, "rate"}});
    }
    return report;
}

std::vector<Panel> panels_of(const SimAmp& command, const amp::Situation& situation,
                             const amp::Features& features, const dash::Manifest& manifest,
                             const Audition& span) {
    const auto panel_of = [&](const std::string& title, const amp::Series& series) {
        Panel panel{title, {{}}};
        for (const auto& [time, value] : series.points) {
            if (time >= span.from && time <= span.to)
                panel.curves[0].points.push_back({seconds_in(manifest, time), value});
        }
        return panel;
    };
    std::vector<Panel> panels{panel_of("Loudness", features.loudness),
                              panel_of("Tonality", features.tonality),
                              panel_of("Motion", features.motion)};
    for (const Method method : {Method::dynamic, Method::paper, Method::qoecamp, Method::at_once}) {
        const amp::RateCurve curve = plan(method, situation, features, command.limits);
        Panel& panel =
            panels.emplace_back(Panel{fmt::format("Rate by {}: exposure {:.4f}", name_of(method),
                                                  assess(curve, features).exposure),
                                      {{.steps = false}},
                                      false});
        for (MediaTime time = span.from; time <= span.to; time += 10ms)
            panel.curves[0].points.push_back({seconds_in(manifest, time), curve.rate_at(time)});
    }
    return panels;
}

}  // namespace

void run(const SimAmp& command, std::stop_token stop) {
    dash::Stream stream(dash::open_presentation(command.film, {}, stop), {}, tell);
    stream.set_window(1, 1);  // motion is measured on thumbnails
    const auto manifest = stream.manifest();
    const amp::Situation situation = situation_of(command, *manifest);
    const auto around = [&](Duration extra) {
        return std::pair(
            std::max(manifest->start(), situation.position - extra),
            std::min(manifest->end(),
                     situation.position + plan_horizon(situation, command.limits) + extra));
    };
    const amp::Features features =
        measure_excerpt(stream, around(context).first, around(context).second, stop);
    check_coverage(features, around(0s).second, *manifest);
    const Audition audition{around(margin).first, around(margin).second,
                            plan(command.method, situation, features, command.limits),
                            command.method == Method::jump ? command.gap : 0s, situation.position};
    if (!command.svg.empty()) {
        write_chart(command.svg,
                    fmt::format("A gap of {} s at {} s of {}", to_seconds(command.gap),
                                to_seconds(command.at), command.film),
                    panels_of(command, situation, features, *manifest, audition));
    }
    if (!command.wav.empty()) write_audition(command.wav, stream, audition, stop);
    print(report_of(command, situation, audition.curve, features, *manifest), command.json);
}

}  // namespace tutti::app
