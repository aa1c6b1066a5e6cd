#include <fmt/format.h>

#include "app/cli/reference/completions.h"

namespace tutti::app {
namespace {

// Readline completes paths itself when nothing else is offered, and quotes them properly.
constexpr std::string_view script = R"sh(# shellcheck shell=bash
# Written by "tutti --generate bash".

_tutti() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}}
    local command=tutti word words='' options=''
    # Bash splits --option=value into three words.
    [[ $current == = ]] && current=
    [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD - 2]}}
    for word in "${{COMP_WORDS[@]:1:COMP_CWORD-1}}"; do
        case "$command $word" in
        {paths}) command+=" $word" ;;
        esac
    done

    case "$command:$previous" in
{cases}    esac
    [[ $current == -* ]] && words=$options
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}

complete -F _tutti tutti)sh";

std::string value_action(const Parameter& option) {
    switch (offer_for(option)) {
        case Offer::choices: return fmt::format("words='{}'", fmt::join(option.choices, " "));
        case Offer::files: return "compopt -o default";
        case Offer::folders: return "compopt -o dirnames";
        case Offer::nothing: break;
    }
    return ":";
}

std::string cases(const Outline& command) {
    std::string text;
    std::vector<std::string> options;
    for (const Parameter& option : command.options) {
        options.push_back(option.name);
        if (!option.form.empty()) {
            text += fmt::format("    '{}:{}') {} ;;\n", command.path, option.name,
                                value_action(option));
        }
    }
    std::vector<std::string> names;
    names.reserve(command.commands.size());
    for (const Outline& child : command.commands) names.push_back(child.name());
    return text + fmt::format("    '{}:'*) words='{}' options='{}'{} ;;\n", command.path,
                              fmt::join(names, " "), fmt::join(options, " "),
                              takes_files(command) ? "; compopt -o default" : "");
}

}  // namespace

std::string bash_completions(const Outline& program) {
    std::vector<std::string> paths;
    std::string all_cases;
    for (const Outline* command : flattened(program)) {
        if (command != &program) paths.push_back("'" + command->path + "'");
        all_cases += cases(*command);
    }
    return fmt::format(script, fmt::arg("paths", fmt::to_string(fmt::join(paths, " | "))),
                       fmt::arg("cases", all_cases));
}

}  // namespace tutti::app
