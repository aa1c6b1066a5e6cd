#include "app/desktop/file_dialog.h"

#include <algorithm>
#include <cctype>
#include <cstdlib>

#include "app/desktop/child.h"
#include "app/desktop/extensions.h"
#include "base/error.h"
#include "base/text.h"

namespace tutti::app {
namespace {

constexpr std::string_view films = "Films and manifests";

std::optional<std::string> dialog_program() {
    const char* desktop = std::getenv("XDG_CURRENT_DESKTOP");
    if (desktop != nullptr && std::ranges::count(split(desktop, ':'), "KDE") > 0) {
        if (auto path = find_program("kdialog")) return path;
    }
    for (const char* name : {"zenity", "qarma", "matedialog", "yad", "kdialog"}) {
        if (auto path = find_program(name)) return path;
    }
    return std::nullopt;
}

/// In both cases, as GTK tells them apart and cameras write capitals.
std::string film_patterns() {
    std::string lower;
    for (const std::string_view extension : film_extensions)
        lower += fmt::format("*{} ", extension);
    std::string upper(trimmed(lower));
    for (char& letter : upper) letter = static_cast<char>(std::toupper(letter));
    return lower + upper;
}

std::vector<std::string> command_for(const std::string& program, const std::string& title) {
    if (program.ends_with("/kdialog")) {
        return {program, "--title",
                title,   "--getopenfilename",
                ".",     fmt::format("{} ({})\nAll files (*)", films, film_patterns())};
    }
    return {program, program.ends_with("/yad") ? "--file" : "--file-selection", "--title=" + title,
            fmt::format("--file-filter={} | {}", films, film_patterns()),
            "--file-filter=All files | *"};
}

}  // namespace

bool FileDialog::is_available() {
    return dialog_program().has_value();
}

FileDialog::FileDialog(const std::string& title) {
    try {
        if (const auto program = dialog_program())
            child_ = std::make_unique<Child>(command_for(*program, title));
    } catch (const Error&) {
        // poll() says so.
    }
}

FileDialog::~FileDialog() = default;

std::optional<FileDialog::Answer> FileDialog::poll() {
    constexpr int cancelled = 1;
    constexpr int closed = 252;  // yad's word for Escape
    if (!child_) return Answer{.failed = true};
    auto result = child_->poll();
    if (!result) return std::nullopt;
    if (result->status == cancelled || result->status == closed) return Answer{};

    std::string& path = result->output;
    if (path.ends_with('\n')) path.pop_back();
    if (result->status != 0 || path.empty()) return Answer{.failed = true};
    return Answer{std::move(path)};
}

}  // namespace tutti::app
