#include <fmt/format.h>

#include "app/cli/reference/completions.h"
#include "app/cli/reference/escape.h"

namespace tutti::app {
namespace {

// _arguments leaves in $line the words that are not options, and in $words the command and what
// follows it.
constexpr std::string_view dispatch = R"sh(    local -a commands=(
{commands}    )
    case $state in
    command) _describe command commands{files} ;;
    rest) (( $+functions[{function}_$line[1]] )) && {function}_$line[1] ;;
    esac
)sh";

/// For a field of a specification in single quotes.
std::string field(std::string_view text) {
    return escaped(text,
                   {{'\'', "'\\''"}, {'\\', "\\\\"}, {':', "\\:"}, {'[', "\\["}, {']', "\\]"}});
}

std::string function_name(const Outline& command) {
    return "_" + escaped(command.path, {{' ', "_"}});
}

std::string action(const Parameter& parameter) {
    switch (offer_for(parameter)) {
        case Offer::choices: return fmt::format("({})", fmt::join(parameter.choices, " "));
        case Offer::files: return "_files";
        case Offer::folders: return "_files -/";
        case Offer::nothing: break;
    }
    return " ";
}

std::string value(const Parameter& parameter) {
    return fmt::format(":{}:{}", field(parameter.form), action(parameter));
}

std::string specification(const Parameter& option) {
    const bool is_flag = option.form.empty();
    return fmt::format("'{}{}{}[{}]{}'", option.repeats ? "*" : "", option.name, is_flag ? "" : "=",
                       field(option.help), is_flag ? "" : value(option));
}

std::string function_body(const Outline& command) {
    std::vector<std::string> words{"_arguments"};
    for (const Parameter& option : command.options) words.push_back(specification(option));
    if (command.commands.empty()) {
        for (const Parameter& argument : command.arguments)
            words.push_back("'" + value(argument) + "'");
        return fmt::format("    {}\n", fmt::join(words, " \\\n        "));
    }

    words.emplace_back("': :->command' '*:: :->rest'");
    std::string commands;
    for (const Outline& child : command.commands)
        commands += fmt::format("        '{}:{}'\n", child.name(), field(child.help));
    return fmt::format("    local context state state_descr line\n    local -A opt_args\n    {}\n",
                       fmt::join(words, " \\\n        ")) +
           fmt::format(dispatch, fmt::arg("commands", commands),
                       fmt::arg("files", takes_files(command) ? " || _files" : ""),
                       fmt::arg("function", function_name(command)));
}

}  // namespace

std::string zsh_completions(const Outline& program) {
    std::string script = "#compdef tutti\n# Written by \"tutti --generate zsh\".\n\n";
    for (const Outline* command : flattened(program))
        script +=
            fmt::format("{}() {{\n{}}}\n\n", function_name(*command), function_body(*command));
    return script + "_tutti \"$@\"";
}

}  // namespace tutti::app
