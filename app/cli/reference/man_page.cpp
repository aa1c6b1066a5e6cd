#include "app/cli/reference/man_page.h"

#include <fmt/core.h>

#include "app/cli/reference/escape.h"

namespace tutti::app {
namespace {

/// The leading \& keeps a full stop or an apostrophe from being read as a request.
std::string roff(std::string_view text) {
    return "\\&" + escaped(text, {{'\\', "\\e"}, {'-', "\\-"}, {'"', "\\(dq"}});
}

std::string bold(std::string_view text) {
    return fmt::format("\\fB{}\\fR", roff(text));
}

std::string italic(std::string_view text) {
    return fmt::format("\\fI{}\\fR", roff(text));
}

std::string entry(const std::string& term, std::string_view meaning) {
    return fmt::format(".TP\n{}\n{}\n", term, roff(meaning));
}

std::string spelling(const Parameter& option) {
    return bold(option.name) + (option.form.empty() ? "" : " " + italic(option.form));
}

std::string usage(const Outline& command) {
    std::string line = bold(command.path);
    for (const Parameter& argument : command.arguments) {
        const std::string form = italic(argument.form);
        line += argument.required ? " " + form : " [" + form + "]";
    }
    for (const Parameter& option : command.options) {
        if (option.required) line += " " + spelling(option);
    }
    return fmt::format("{} [{}]\n", line, italic("OPTIONS"));
}

std::string synopsis(const Outline& command) {
    const bool runs = command.commands.empty() || !command.arguments.empty();
    std::string text = runs ? usage(command) : "";
    for (const Outline& child : command.commands) text += synopsis(child);
    return text;
}

std::string describe_options(const Outline& command) {
    std::string text;
    std::string group;
    for (const Parameter& option : command.options) {
        if (option.group != group) text += fmt::format(".PP\n{}:\n", roff(option.group));
        group = option.group;
        text += entry(spelling(option), option.help);
    }
    return text;
}

std::string describe_commands(const Outline& parent) {
    std::string text;
    for (const Outline& command : parent.commands) {
        text +=
            fmt::format(".SS {}\n{}. {}\n", command.path, roff(command.help), roff(command.footer));
        for (const Parameter& argument : command.arguments)
            text += entry(italic(argument.form), argument.help);
        text += describe_options(command) + describe_commands(command);
    }
    return text;
}

std::string describe(const Topic& topic) {
    std::string text = fmt::format(".SH {}\n", topic.heading);
    for (const auto& [term, meaning] : topic.entries) text += entry(bold(term), meaning);
    return text;
}

}  // namespace

std::string man_page(const Outline& program, std::span<const Topic> topics) {
    // It has no date, so that two builds give the same bytes.
    std::string page = ".TH TUTTI 1 \"\" \"Tutti " TUTTI_VERSION "\"\n.nh\n.ad l\n";
    page += fmt::format(".SH NAME\n{} \\- {}\n", program.path, roff(program.help));
    page += fmt::format(".SH SYNOPSIS\n.nf\n{}.fi\n", synopsis(program));
    page += fmt::format(".SH DESCRIPTION\n{}\n", roff(program.footer));
    page += "Results go to standard output, and messages to standard error.\n";
    page += ".SH OPTIONS\n" + describe_options(program);
    page += ".SH COMMANDS\n" + describe_commands(program);
    page += describe({"EXIT STATUS", {{"0", "Done"}, {"1", "Failed"}, {"2", "Wrong usage"}}});
    for (const Topic& topic : topics) page += describe(topic);
    return page + ".SH SEE ALSO\nThe manual, in the folder " + italic("share/doc/tutti*") +
           " of the installation.";
}

}  // namespace tutti::app
