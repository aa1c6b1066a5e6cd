#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/time.h"
#include "base/xml.h"
#include "dash/net/url.h"

// Typed attributes of a manifest. Each is none if absent, and throws an Error that names the
// element, the attribute and the value if it is malformed.

namespace tutti::dash {

std::optional<std::int64_t> integer_attribute(xml::Element element, std::string_view name,
                                              std::int64_t least = 0);
/// An xs:duration, such as PT1H2M3.5S.
std::optional<Duration> duration_attribute(xml::Element element, std::string_view name);
/// A decimal number of seconds. It is cut off at a day, which is also what "INF" gives.
std::optional<Duration> seconds_attribute(xml::Element element, std::string_view name);
std::optional<ByteRange> range_attribute(xml::Element element, std::string_view name);

}  // namespace tutti::dash
