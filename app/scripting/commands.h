#pragma once

#include <optional>
#include <string_view>

#include "app/session/order.h"

namespace tutti::app {

/// What a line of --ipc asks for; none for "status". Throws an Error that says what is wrong.
std::optional<Order> parse_command(std::string_view line);

}  // namespace tutti::app
