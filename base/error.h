#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include <fmt/core.h>

namespace tutti {

/// A failure whose text is fit to show to the user: one line, naming the cause.
class Error : public std::runtime_error {
public:
    template <typename... Args>
    explicit Error(fmt::format_string<Args...> format, Args&&... args)
        : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Unwinds blocking work whose stop token was triggered. It is no failure, so it is no Error.
class Cancelled : public std::exception {};

/// Receives a line for the user about something that the work survives. Any thread may call it.
using Notify = std::function<void(const std::string&)>;

}  // namespace tutti
