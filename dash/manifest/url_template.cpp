#include "dash/manifest/url_template.h"

#include "base/error.h"
#include "base/text.h"
#include "dash/net/url.h"

namespace tutti::dash {
namespace {

/// The standard allows only %0<width>d. Packagers also write the other integer forms of printf.
std::string formatted(std::int64_t value, std::string_view format) {
    constexpr std::size_t widest = 64;
    if (format.empty()) return std::to_string(value);
    const std::string_view digits = format.substr(1, format.find_first_not_of("0123456789", 1) - 1);
    const std::size_t width =
        digits.empty() ? 1 : parse_number<std::size_t>(digits).value_or(widest + 1);
    const std::string_view conversion = format.substr(1 + digits.size());
    if (width <= widest) {
        if (conversion == "x") return fmt::format("{:0{}x}", value, width);
        if (conversion == "X") return fmt::format("{:0{}X}", value, width);
        if (conversion == "o") return fmt::format("{:0{}o}", value, width);
        if (conversion == "d" || conversion == "i" || conversion == "u")
            return fmt::format("{:0{}}", value, width);
    }
    throw Error("a URL template has the unknown format \"{}\"", format);
}

std::string substitute(std::string_view identifier, const TemplateValues& values) {
    const std::string_view name = identifier.substr(0, identifier.find('%'));
    const std::string_view format = identifier.substr(name.size());
    if (identifier.empty()) return "$";
    if (name == "RepresentationID") return std::string(values.representation_id);
    if (name == "Bandwidth") return formatted(values.bandwidth, format);
    if (name == "Number") return formatted(values.number, format);
    if (name == "SubNumber") return formatted(values.sub_number, format);
    if (name == "Time") return formatted(values.time, format);
    throw Error("a URL template has the unknown identifier ${}$", identifier);
}

}  // namespace

std::string expand_template(std::string_view pattern, const TemplateValues& values) {
    const auto pieces = split(pattern, '$');
    if (pieces.size() % 2 == 0) throw Error("the URL template \"{}\" has an unpaired $", pattern);
    std::string url;
    for (std::size_t i = 0; i < pieces.size(); ++i) {
        url += i % 2 == 0 ? std::string(pieces[i]) : substitute(pieces[i], values);
        if (url.size() > max_url_bytes)
            throw Error("a URL template gives more than the limit of {} bytes", max_url_bytes);
    }
    return url;
}

}  // namespace tutti::dash
