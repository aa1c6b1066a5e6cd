#include "dash/host/live/source_name.h"

#include <algorithm>
#include <filesystem>

#include "base/error.h"
#include "base/text.h"

namespace tutti::dash::host::live {
namespace {

bool exists(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored);
}

SourceName camera(const std::string& path) {
    return {"v4l2", path, "the camera " + printable(path)};
}

SourceName first_camera() {
    constexpr int device_numbers = 64;
    for (int number = 0; number < device_numbers; ++number) {
        if (const auto path = fmt::format("/dev/video{}", number); exists(path))
            return camera(path);
    }
    throw Error("no camera was found: there is no /dev/video0 or the like");
}

SourceName screen(const std::string& display) {
    if (display.empty()) throw Error("there is no screen to share: DISPLAY is not set");
    return {"x11grab", display, "the display " + printable(display)};
}

bool is_format_name(std::string_view word) {
    return std::ranges::all_of(word, [](unsigned char c) { return std::isalnum(c) || c == '_'; });
}

}  // namespace

SourceName parse_source_name(std::string text, const std::string& display) {
    if (text.empty()) throw Error("no live source is named");
    if (text == "-") return {"", "-", "standard input"};
    if (text == "camera") return first_camera();
    if (text == "screen") return screen(display);
    if (text.starts_with("/dev/video") || text.starts_with("/dev/v4l/")) return camera(text);

    std::string label = printable(text);
    const std::size_t colon = text.find(':');
    // A file may have a colon in its name.
    if (colon == std::string::npos || exists(text) || !is_format_name(text.substr(0, colon)))
        return {"", std::move(text), std::move(label)};
    if (colon == 0) return screen(text);
    if (text.substr(colon).starts_with("://"))
        throw Error("a URL is no live source; let ffmpeg fetch {} and pipe it in", label);
    return {text.substr(0, colon), text.substr(colon + 1), std::move(label)};
}

}  // namespace tutti::dash::host::live
