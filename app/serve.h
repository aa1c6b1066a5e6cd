#pragma once

#include <stop_token>

#include "sync/server/server.h"

namespace tutti::app {

/// The one command that needs nothing of the player.
struct Serve {
    sync::ServerOptions server;
};

void run(const Serve& serve, std::stop_token stop);

}  // namespace tutti::app
