#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/cli/outline.h"
#include "base/error.h"
#include "base/time.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
class Option;
}  // namespace CLI

// The part of CLI11 that we use. Its header takes half a minute to compile, so one file sees it.

namespace tutti::app {

/// The answer to --help, --version or another question.
struct Information {
    std::string text;
};

class UsageError : public Error {
public:
    using Error::Error;
};

class Option {
public:
    explicit Option(CLI::Option* option) : option_(option) {}

    Option& required();
    /// Each names an option that was added before.
    Option& needs(const std::string& other);
    Option& excludes(const std::string& other);

private:
    CLI::Option* option_;
};

/// A handle to the program or one of its commands. A name without dashes is a positional argument,
/// and `form` is what the help shows for a value. All targets must outlive the parsing.
class Command {
public:
    /// Takes an option's text in, or rejects it by returning false.
    using Reader = std::function<bool(const std::string&)>;
    struct Range {
        double least = 0;
        double most = 0;
    };

    Command(const std::string& name, const std::string& version, const std::string& help);

    Command subcommand(const std::string& name, const std::string& help);
    bool has_subcommand(const std::string& name) const;
    bool has_option(const std::string& name) const;
    /// The heading of the options that follow.
    void group(const std::string& heading);
    void footer(const std::string& text);
    /// Runs after the options have been read. It may throw UsageError.
    void when_chosen(std::function<void()> action);

    Option flag(const std::string& name, bool& target, const std::string& help);
    Option flag(const std::string& name, std::function<void()> action, const std::string& help);
    Option parsed(const std::string& name, const std::string& form, const std::string& help,
                  Reader read);
    /// The text may be a secret, so a complaint does not repeat it.
    Option repeatable(const std::string& name, const std::string& form, const std::string& help,
                      Reader read);
    /// Takes one or more values, as from a shell's wildcard.
    Option list(const std::string& name, const std::string& form, std::vector<std::string>& target,
                const std::string& help);

    /// Takes all that is left, with spaces between, as when a text is pasted without quotes.
    Option words(const std::string& name, std::string& target, const std::string& help);

    template <typename Text>
    Option text(const std::string& name, const std::string& form, Text& target,
                const std::string& help) {
        return parsed(name, form, help, [&target](const std::string& text) {
            target = text;
            return true;
        });
    }
    template <typename Number>
    Option number(const std::string& name, const std::string& form, Number& target, Range range,
                  const std::string& help) {
        return add_number(name, form, range, std::is_integral_v<Number>, help,
                          [&target](double value) { target = static_cast<Number>(value); });
    }
    template <typename Number>
    Option number(const std::string& name, const std::string& form, std::optional<Number>& target,
                  Range range, const std::string& help) {
        return add_number(name, form, range, std::is_integral_v<Number>, help,
                          [&target](double value) { target = static_cast<Number>(value); });
    }
    /// `unit` is 1s or 1ms.
    template <typename Span>
    Option duration(const std::string& name, Span& target, Duration unit, Range range,
                    const std::string& help) {
        return add_number(name, unit == 1s ? "SECONDS" : "MS", range, false, help,
                          [&target, unit](double value) { target = scaled(unit, value); });
    }
    /// `names` are in the order of the enumeration.
    template <typename Enumeration>
    Option choice(const std::string& name, Enumeration& target,
                  std::span<const std::string_view> names, const std::string& help) {
        return add_choice(
            name, {names.begin(), names.end()}, help,
            [&target](std::ptrdiff_t index) { target = static_cast<Enumeration>(index); });
    }

    /// An option that, like --version, is answered instead of running a command.
    void question(const std::string& name, const std::vector<std::string>& choices,
                  const std::string& help, std::function<std::string(const std::string&)> answer);

    Outline outline() const;
    /// For the program. Returns the answer if it was asked a question. Throws UsageError.
    std::optional<Information> parse(std::vector<std::string> arguments);

private:
    explicit Command(std::shared_ptr<CLI::App> app) : app_(std::move(app)) {}

    Option add_number(const std::string& name, const std::string& form, Range range, bool whole,
                      const std::string& help, std::function<void(double)> take);
    Option add_choice(const std::string& name, const std::vector<std::string>& names,
                      const std::string& help, std::function<void(std::ptrdiff_t)> take);

    std::shared_ptr<CLI::App> app_;
};

}  // namespace tutti::app
