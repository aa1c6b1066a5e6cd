#include "dash/manifest/attributes.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace tutti::dash {
namespace {

template <typename Parse>
auto typed_attribute(xml::Element element, std::string_view name, std::string_view expected,
                     Parse parse) -> decltype(parse(name)) {
    const auto text = element.attribute(name);
    if (!text || trimmed(*text).empty()) return std::nullopt;
    if (const auto value = parse(trimmed(*text))) return value;
    throw Error("{}@{} is \"{}\", which is not {}", element.name(), name, printable(*text, 60),
                expected);
}

std::optional<double> seconds_per_unit(char unit, bool in_time_part) {
    constexpr double day = 86400;
    if (in_time_part) {
        if (unit == 'H') return 3600;
        if (unit == 'M') return 60;
        if (unit == 'S') return 1;
    } else {
        if (unit == 'Y') return 365 * day;
        if (unit == 'M') return 30 * day;
        if (unit == 'D') return day;
    }
    return std::nullopt;
}

std::optional<Duration> parse_duration(std::string_view text) {
    constexpr double longest = 100 * 365 * 86400.0;
    if (!text.starts_with('P') || text.size() < 3) return std::nullopt;
    text.remove_prefix(1);

    Duration total{};
    bool in_time_part = false;
    while (!text.empty()) {
        const auto length = text.find_first_not_of("0123456789.");
        if (length == std::string_view::npos) return std::nullopt;
        if (length == 0 && text.front() == 'T') {
            in_time_part = true;
        } else {
            const auto count = parse_number<double>(text.substr(0, length));
            const auto unit = seconds_per_unit(text[length], in_time_part);
            if (!count || !unit || to_seconds(total) + *count * *unit > longest)
                return std::nullopt;
            total += from_seconds(*count * *unit);
        }
        text.remove_prefix(length + 1);
    }
    return total;
}

std::optional<ByteRange> parse_range(std::string_view text) {
    const auto ends = split(text, '-');
    if (ends.size() != 2) return std::nullopt;
    const auto first = parse_number<std::uint64_t>(ends[0]);
    const auto last = parse_number<std::uint64_t>(ends[1]);
    if (!first || (*first | last.value_or(0)) >> 60 != 0 ||
        (last ? *last < *first : !ends[1].empty()))
        return std::nullopt;
    return ByteRange{*first, last};
}

}  // namespace

std::optional<std::int64_t> integer_attribute(xml::Element element, std::string_view name,
                                              std::int64_t least) {
    constexpr std::int64_t most = (std::int64_t{1} << 62) - 1;  // so that any two can be added
    return typed_attribute(element, name, "a whole number in range", [=](std::string_view text) {
        // Some packagers write whole numbers with a fraction of zeros.
        if (const auto point = text.find('.');
            point != std::string_view::npos &&
            text.find_first_not_of('0', point + 1) == std::string_view::npos)
            text = text.substr(0, point);
        const auto value = parse_number<std::int64_t>(text);
        return value >= least && value <= most ? value : std::nullopt;
    });
}

std::optional<Duration> duration_attribute(xml::Element element, std::string_view name) {
    return typed_attribute(element, name, "a duration such as PT1M30S", parse_duration);
}

std::optional<Duration> seconds_attribute(xml::Element element, std::string_view name) {
    return typed_attribute(element, name, "a number of seconds",
                           [](std::string_view text) -> std::optional<Duration> {
                               constexpr double day = 86400;
                               const auto seconds = parse_number<double>(text);
                               if (!seconds || std::isnan(*seconds)) return std::nullopt;
                               return from_seconds(std::clamp(*seconds, -day, day));
                           });
}

std::optional<ByteRange> range_attribute(xml::Element element, std::string_view name) {
    return typed_attribute(element, name, "a byte range such as 0-499", parse_range);
}

}  // namespace tutti::dash
