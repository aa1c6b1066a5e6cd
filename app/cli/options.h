#pragma once

#include "app/cli/command.h"
#include "app/commands.h"

// Each of these adds one command's options, which fill `settings`.

namespace tutti::app {

void add_options(Command& command, Play& settings);
void add_options(Command& command, Host& settings);
void add_options(Command& command, Join& settings);
void add_options(Command& command, Start& settings);
void add_options(Command& command, Probe& settings);
void add_options(Command& command, Serve& settings);
void add_options(Command& command, SimSync& settings);
void add_options(Command& command, SimAbr& settings);
void add_options(Command& command, SimAmp& settings);
template <typename Target>
Command::Reader address_into(Target& target, std::optional<std::uint16_t> default_port = {}) {
    return [&target, default_port](const std::string& text) {
        const auto address = sync::parse_address(text, default_port);
        if (address) target = *address;
        return address.has_value();
    };
}

/// Those that `play` and `sim amp` share.
void add_options(Command& command, amp::Limits& settings);

}  // namespace tutti::app
