#pragma once

#include <stop_token>
#include <string>
#include <variant>

#include "app/serve.h"
#include "app/viewer/options.h"
#include "dash/pack/pack.h"
#include "dash/sim/experiment.h"
#include "sync/sim/experiment.h"

// The program's commands. Each runs until it is done or `stop` is triggered, and throws Error if it
// fails.

namespace tutti::app {

struct Play {
    ViewerOptions viewer;
    std::string stats;
    std::string ipc;
    /// A source that cannot be opened is explained in the window, as there may be no terminal.
    bool stays_open = false;
};

// These differ in their options alone.
struct Host : Play {};
struct Join : Play {};
struct Start : Play {};

struct Probe {
    std::string source;
    dash::StreamOptions stream;
    TrackRequest tracks;  // already part of the stream's preferences
    bool json = false;
};

struct Pack {
    dash::pack::Request request;
};

struct SimSync {
    sync::sim::Experiment experiment;
    int runs = 1;
    bool json = false;
};

struct SimAbr {
    dash::sim::Experiment experiment;  // without its content
    std::vector<std::string> traces;
    double mean = 0;  // Mbit/s; 0 if not given
    std::vector<double> ladder{dash::sim::thesis_ladder.begin(), dash::sim::thesis_ladder.end()};
    std::string sizes;
    Duration segment = 2s;
    bool layered = false;
    bool json = false;
    std::string svg;
};

struct SimAmp {
    std::string film;
    Duration at{};
    Duration gap{};
    amp::Method method = amp::Method::dynamic;
    amp::Limits limits;
    bool json = false;
    std::string svg;
    std::string wav;
};

struct Demo {
    bool headless = false;
};

using Invocation = std::variant<Play, Probe, Serve, Pack, SimSync, SimAbr, SimAmp, Demo>;

void run(const Play& play, std::stop_token stop);
void run(const Probe& probe, std::stop_token stop);
void run(const Pack& command, std::stop_token stop);
void run(const SimSync& command, std::stop_token stop);
void run(const SimAbr& command, std::stop_token stop);
void run(const SimAmp& command, std::stop_token stop);
void run(const Demo& demo, std::stop_token stop);

}  // namespace tutti::app
