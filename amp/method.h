#pragma once

#include <array>
#include <string_view>

#include "base/time.h"

namespace tutti::amp {

/// How a gap is closed; docs/corrections.md compares them.
enum class Method { dynamic, paper, qoecamp, at_once, jump };
inline constexpr std::array<std::string_view, 5> method_names{"dynamic", "paper", "qoecamp",
                                                              "static", "jump"};

constexpr std::string_view name_of(Method method) {
    return method_names[static_cast<std::size_t>(method)];
}

constexpr bool needs_features(Method method) {
    return method != Method::at_once && method != Method::jump;
}

struct Limits {
    /// Short sections between these rates go unnoticed.
    double slowest = 0.8;
    double fastest = 1.25;
    /// A gap is closed within this time, unless those rates need longer.
    Duration deadline = 10s;
    /// Speeding never drains the buffer below this (L in Rainer 2015, section 4.4).
    Duration buffer_floor = 6s;
};

}  // namespace tutti::amp
