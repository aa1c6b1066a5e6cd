#pragma once

#include "app/cli/address_reader.h"
#include "app/cli/command.h"
#include "app/cli/server_options.h"
#include "app/commands.h"

// Each of these adds one command's options, which fill `settings`.

namespace tutti::app {

void add_options(Command& command, Play& settings);
void add_options(Command& command, Host& settings);
void add_options(Command& command, Join& settings);
void add_options(Command& command, Start& settings);
void add_options(Command& command, Probe& settings);
void add_options(Command& command, SimSync& settings);
void add_options(Command& command, SimAbr& settings);
void add_options(Command& command, SimAmp& settings);

/// Those that `play` and `sim amp` share.
void add_options(Command& command, amp::Limits& settings);

}  // namespace tutti::app
