#pragma once

#include "app/session/session.h"

namespace tutti::app {

/// Does for these sessions what a window would, and shows nothing, until `carry_on` returns false.
void run_headless(std::span<Session* const> sessions, const std::function<bool()>& carry_on);

}  // namespace tutti::app
