#include "app/cli/command.h"

#include <algorithm>

#include <CLI/CLI.hpp>

#include "base/text.h"

namespace tutti::app {
namespace {

/// CLI11 has no getter for these, so they are read back from the form "{a,b}".
std::vector<std::string> choices_of(const CLI::Option& option) {
    const std::string type = option.get_type_name();
    const std::size_t open = type.find('{');
    if (open == std::string::npos) return {};
    return CLI::detail::split(type.substr(open + 1, type.rfind('}') - open - 1), ',');
}

Parameter parameter_of(const CLI::Option& option) {
    Parameter parameter{.name = option.get_name(),
                        .form = option.get_type_name(),
                        .choices = choices_of(option),
                        .help = option.get_description(),
                        .group = option.get_group() == "Options" ? "" : option.get_group(),
                        .required = option.get_required(),
                        .repeats = option.get_items_expected_max() > 1};
    if (option.get_items_expected_max() == 0) parameter.form.clear();
    if (!parameter.choices.empty()) parameter.form = CLI::detail::join(parameter.choices, "|");
    if (option.get_positional()) {
        for (const char letter : parameter.name)
            parameter.form += std::toupper(letter, std::locale::classic());
    }
    return parameter;
}

Outline outline_of(const CLI::App& app, const std::string& path) {
    Outline outline{.path = path, .help = app.get_description(), .footer = app.get_footer()};
    for (const CLI::Option* option : app.get_options()) {
        auto& parameters = option->get_positional() ? outline.arguments : outline.options;
        parameters.push_back(parameter_of(*option));
    }
    for (const CLI::App* child : app.get_subcommands({}))
        outline.commands.push_back(outline_of(*child, path + " " + child->get_name()));
    return outline;
}

}  // namespace

Option& Option::required() {
    option_->required();
    return *this;
}

Option& Option::needs(const std::string& other) {
    option_->needs(other);
    return *this;
}

Option& Option::excludes(const std::string& other) {
    option_->excludes(other);
    return *this;
}

Command::Command(const std::string& name, const std::string& version, const std::string& help)
    : app_(std::make_shared<CLI::App>(help, name)) {
    app_->set_version_flag("--version", name + " " + version);
}

Command Command::subcommand(const std::string& name, const std::string& help) {
    CLI::App* child = app_->add_subcommand(name, help);
    child->require_subcommand(0, 0)->footer("");
    app_->require_subcommand(1);
    return Command({app_, child});
}

bool Command::has_subcommand(const std::string& name) const {
    return !app_->get_subcommands([&](const CLI::App* child) { return child->check_name(name); })
                .empty();
}

bool Command::has_option(const std::string& name) const {
    return name.starts_with('-') && app_->get_option_no_throw(name) != nullptr;
}

void Command::group(const std::string& heading) {
    app_->option_defaults()->group(heading);
}

void Command::footer(const std::string& text) {
    app_->footer(text);
}

void Command::when_chosen(std::function<void()> action) {
    app_->callback(std::move(action));
}

Option Command::flag(const std::string& name, bool& target, const std::string& help) {
    return Option(app_->add_flag(name, target, help));
}

Option Command::flag(const std::string& name, std::function<void()> action,
                     const std::string& help) {
    return Option(app_->add_flag_callback(name, std::move(action), help));
}

Option Command::parsed(const std::string& name, const std::string& form, const std::string& help,
                       Reader read) {
    const auto take = [=, read = std::move(read)](const std::string& text) {
        if (!read(text))
            throw CLI::ValidationError(name, fmt::format("\"{}\" is not a valid {}", text, form));
    };
    return Option(app_->add_option_function<std::string>(name, take, help)->type_name(form));
}

Option Command::repeatable(const std::string& name, const std::string& form,
                           const std::string& help, Reader read) {
    const auto take = [=, read = std::move(read)](const std::vector<std::string>& texts) {
        if (!std::ranges::all_of(texts, read))
            throw CLI::ValidationError(name, fmt::format("it must have the form {}", form));
    };
    return Option(app_->add_option_function<std::vector<std::string>>(name, take, help)
                      ->type_name(form)
                      ->allow_extra_args(false));
}

Option Command::list(const std::string& name, const std::string& form,
                     std::vector<std::string>& target, const std::string& help) {
    return Option(app_->add_option(name, target, help)->type_name(form));
}

Option Command::words(const std::string& name, std::string& target, const std::string& help) {
    const auto read = [&target](const std::vector<std::string>& words) {
        for (const std::string& word : words) target += (target.empty() ? "" : " ") + word;
    };
    return Option(
        app_->add_option_function<std::vector<std::string>>(name, read, help)->type_name(""));
}

Option Command::add_number(const std::string& name, const std::string& form, Range range,
                           bool whole, const std::string& help, std::function<void(double)> take) {
    const auto read = [=, take = std::move(take)](const std::string& text) {
        const double value = parse_number<double>(text).value_or(NAN);
        if (std::isnan(value) || value < range.least || value > range.most ||
            (whole && value != std::floor(value))) {
            throw CLI::ValidationError(name,
                                       fmt::format("\"{}\" is not a {}number from {} to {}", text,
                                                   whole ? "whole " : "", range.least, range.most));
        }
        take(value);
        return true;
    };
    return parsed(name, form, help, read);
}

Option Command::add_choice(const std::string& name, const std::vector<std::string>& names,
                           const std::string& help, std::function<void(std::ptrdiff_t)> take) {
    const auto read = [names, take = std::move(take)](const std::string& text) {
        take(std::ranges::find(names, text) - names.begin());
    };
    return Option(app_->add_option_function<std::string>(name, read, help)
                      ->check(CLI::IsMember(names).description(""))
                      ->type_name("{" + CLI::detail::join(names) + "}"));
}

void Command::question(const std::string& name, const std::vector<std::string>& choices,
                       const std::string& help,
                       std::function<std::string(const std::string&)> answer) {
    add_choice(name, choices, help, [choices, answer = std::move(answer)](std::ptrdiff_t index) {
        throw CLI::CallForVersion(answer(*(choices.begin() + index)), 0);
    });
}

Outline Command::outline() const {
    return outline_of(*app_, app_->get_name());
}

std::optional<Information> Command::parse(std::vector<std::string> arguments) {
    std::ranges::reverse(arguments);  // as CLI11 wants them
    try {
        app_->parse(arguments);
        return std::nullopt;
    } catch (const CLI::CallForVersion& answer) {
        return Information{answer.what()};
    } catch (const CLI::Success&) {
        return Information{std::string(trimmed(app_->help()))};
    } catch (const CLI::ParseError& error) {
        std::string path = app_->get_name();
        for (auto chosen = app_->get_subcommands(); !chosen.empty();
             chosen = chosen.front()->get_subcommands())
            path += " " + chosen.front()->get_name();
        throw UsageError("{}; see {} --help", error.what(), path);
    }
}

}  // namespace tutti::app
