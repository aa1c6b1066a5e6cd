#include <fmt/format.h>

#include "app/cli/reference/completions.h"
#include "app/cli/reference/escape.h"

namespace tutti::app {
namespace {

constexpr std::string_view preamble = R"sh(# Written by "tutti --generate fish".

function __tutti_at --description 'Test whether the command so far is the given one'
    set -l typed tutti
    for word in (commandline -opc)[2..]
        contains -- "$typed $word"{paths}; and set typed "$typed $word"
    end
    test "$typed" = "$argv"
end
)sh";

std::string literal(std::string_view text) {
    return "'" + escaped(text, {{'\'', "\\'"}, {'\\', "\\\\"}}) + "'";
}

std::string value(const Parameter& option) {
    if (option.form.empty()) return "";
    switch (offer_for(option)) {
        case Offer::choices: return fmt::format(" -x -a '{}'", fmt::join(option.choices, " "));
        case Offer::files: return " -r -F";
        case Offer::folders: return " -x -a '(__fish_complete_directories)'";
        case Offer::nothing: break;
    }
    return " -x";
}

std::string rules(const Outline& command) {
    const std::string start = fmt::format("\ncomplete -c tutti -n '__tutti_at {}'", command.path);
    std::string text = takes_files(command) ? "" : start + " -f";
    for (const Outline& child : command.commands)
        text += fmt::format("{} -a {} -d {}", start, child.name(), literal(child.help));
    for (const Parameter& option : command.options) {
        text += fmt::format("{} -l {}{} -d {}", start, option.name.substr(2), value(option),
                            literal(option.help));
    }
    return text;
}

}  // namespace

std::string fish_completions(const Outline& program) {
    std::string paths;
    std::string all_rules;
    for (const Outline* command : flattened(program)) {
        if (command != &program) paths += " '" + command->path + "'";
        all_rules += rules(*command);
    }
    return fmt::format(preamble, fmt::arg("paths", paths)) + all_rules;
}

}  // namespace tutti::app
