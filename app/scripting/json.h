#pragma once

#include <string>
#include <string_view>

#include "app/session/session.h"

// The JSON that scripts rely on; docs/scripting.md describes it. Each result is one line.

namespace tutti::app {

std::string stats_json(const Snapshot& snapshot);
std::string summary_json(const Snapshot& snapshot);

/// Carries out one --ipc command. A bad one gets a reply that says what is wrong.
std::string answer_command(std::string_view line, Session& session);

}  // namespace tutti::app
