#pragma once

#include <array>
#include <string_view>

#include "base/time.h"

namespace tutti::dash::abr {

/// How far ahead the buffer reaches. BIEB needs a minute to begin its top layer.
inline constexpr Duration default_capacity = 120s;

enum class Algorithm { automatic, rate, bola, bieb, trda, kludcp, tribler };

/// In the order of the enumeration.
inline constexpr std::array<std::string_view, 7> algorithm_names{"auto", "rate",   "bola",   "bieb",
                                                                 "trda", "kludcp", "tribler"};

constexpr std::string_view name_of(Algorithm algorithm) {
    return algorithm_names[static_cast<std::size_t>(algorithm)];
}

constexpr bool needs_layers(Algorithm algorithm) {
    return algorithm == Algorithm::bieb || algorithm == Algorithm::tribler;
}

}  // namespace tutti::dash::abr
