#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tutti::dash {

struct TemplateValues {
    std::string_view representation_id;
    std::int64_t bandwidth = 0;
    std::int64_t number = 0;
    std::int64_t time = 0;
    std::int64_t sub_number = 1;
};

/// Fills in identifiers such as $Number%05d$ (ISO/IEC 23009-1, 5.3.9.4.4). Throws Error for one
/// that is unknown or malformed.
std::string expand_template(std::string_view pattern, const TemplateValues& values);

}  // namespace tutti::dash
