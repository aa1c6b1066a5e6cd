#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "app/session/session.h"

// The JSON that scripts rely on; docs/scripting.md describes it. Each result is one line.

namespace tutti::app {

std::string stats_json(const Snapshot& snapshot);
std::string summary_json(const Snapshot& snapshot);

struct RemoteControl {
    /// The session must outlive it.
    static RemoteControl of(Session& session);

    std::function<void(const Order&)> carry_out;
    /// The reply to "status" is about this one.
    const Session* session = nullptr;
};

/// Carries out one --ipc command. A bad one gets a reply that says what is wrong.
std::string answer_command(std::string_view line, const RemoteControl& control);

}  // namespace tutti::app
