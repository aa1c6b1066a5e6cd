#pragma once

#include <stop_token>
#include <string>
#include <variant>

#include "app/viewer/options.h"
#include "dash/pack/pack.h"
#include "sync/server/server.h"

// The program's commands. Each runs until it is done or `stop` is triggered, and throws Error if it
// fails.

namespace tutti::app {

struct Play {
    ViewerOptions viewer;
    std::string stats;
    std::string ipc;
};

struct Probe {
    std::string source;
    dash::StreamOptions stream;
    bool json = false;
};

struct Serve {
    sync::ServerOptions server;
};

struct Pack {
    dash::pack::Request request;
};

struct Demo {
    bool headless = false;
};

using Invocation = std::variant<Play, Probe, Serve, Pack, Demo>;

void run(const Play& play, std::stop_token stop);
void run(const Probe& probe, std::stop_token stop);
void run(const Serve& serve, std::stop_token stop);
void run(const Pack& command, std::stop_token stop);
void run(const Demo& demo, std::stop_token stop);

}  // namespace tutti::app
