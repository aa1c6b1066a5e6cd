#pragma once

#include "app/cli/command.h"
#include "sync/address.h"

namespace tutti::app {

template <typename Target>
Command::Reader address_into(Target& target, std::optional<std::uint16_t> default_port = {}) {
    return [&target, default_port](const std::string& text) {
        const auto address = sync::parse_address(text, default_port);
        if (address) target = *address;
        return address.has_value();
    };
}

}  // namespace tutti::app
