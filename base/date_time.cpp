#include "base/date_time.h"

#include <fmt/core.h>

#include "base/text.h"

namespace tutti {
namespace {

/// "Z", "+02:00", "-0530", "+02" or nothing.
std::optional<Duration> parse_zone(std::string_view text) {
    if (text.empty() || text == "Z") return 0s;
    if (text.size() < 3) return std::nullopt;
    const auto hours = parse_number<std::uint8_t>(text.substr(1, 2));
    const auto minutes = text.size() > 3
                             ? parse_number<std::uint8_t>(text.substr(text[3] == ':' ? 4 : 3))
                             : std::uint8_t{0};
    if (!hours || !minutes) return std::nullopt;
    return (text.front() == '-' ? -1 : 1) * (*hours * 1h + *minutes * 1min);
}

bool fits_in_nanoseconds(int year) {
    return year >= 1900 && year <= 2200;
}

}  // namespace

std::optional<UtcTime> parse_date_time(std::string_view text) {
    text = trimmed(text);
    const auto parts = split(text, 'T');
    if (parts.size() != 2) return std::nullopt;
    const auto zone_at = std::min(parts[1].find_first_of("Z+-"), parts[1].size());
    const auto date = split(parts[0], '-');
    const auto time = split(parts[1].substr(0, zone_at), ':');
    const auto zone = parse_zone(parts[1].substr(zone_at));
    if (date.size() != 3 || time.size() != 3 || !zone) return std::nullopt;

    const auto field = [](std::string_view digits) {
        return parse_number<std::uint8_t>(digits).value_or(255);
    };
    const int year = parse_number<int>(date[0]).value_or(0);
    const std::chrono::year_month_day day{std::chrono::year{year},
                                          std::chrono::month{field(date[1])},
                                          std::chrono::day{field(date[2])}};
    const double seconds = parse_number<double>(time[2]).value_or(-1);
    const bool is_time =
        field(time[0]) <= 24 && field(time[1]) < 60 && seconds >= 0 && seconds < 61;
    if (!fits_in_nanoseconds(year) || !day.ok() || !is_time) return std::nullopt;
    const UtcTime utc = std::chrono::sys_days{day} + field(time[0]) * 1h + field(time[1]) * 1min +
                        from_seconds(seconds) - *zone;
    // The zone, or hour 24, may have led into another year.
    const std::chrono::year_month_day utc_day{std::chrono::floor<std::chrono::days>(utc)};
    return fits_in_nanoseconds(int{utc_day.year()}) ? std::optional(utc) : std::nullopt;
}

std::string date_time_text(std::chrono::sys_seconds time) {
    const auto midnight = std::chrono::floor<std::chrono::days>(time);
    const std::chrono::year_month_day day{midnight};
    const std::chrono::hh_mm_ss clock{time - midnight};
    return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", int{day.year()},
                       unsigned{day.month()}, unsigned{day.day()}, clock.hours().count(),
                       clock.minutes().count(), clock.seconds().count());
}

}  // namespace tutti
