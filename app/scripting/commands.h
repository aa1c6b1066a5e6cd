#pragma once

#include <nlohmann/json_fwd.hpp>

#include "app/session/order.h"

namespace tutti::app {

/// What an --ipc command other than "status" asks for. Throws an Error that says what is wrong.
Order order_of(const std::string& command, const nlohmann::ordered_json& request);

}  // namespace tutti::app
