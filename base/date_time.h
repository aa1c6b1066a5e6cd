#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/time.h"

namespace tutti {

using UtcTime = std::chrono::sys_time<Duration>;

/// Reads an xs:dateTime such as 2026-07-26T21:32:52.5+02:00. Without a zone it is in UTC.
std::optional<UtcTime> parse_date_time(std::string_view text);
std::string date_time_text(std::chrono::sys_seconds time);

}  // namespace tutti
