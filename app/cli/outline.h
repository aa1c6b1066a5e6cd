#pragma once

#include <string>
#include <vector>

// A command line as plain data, from which the man page and the completions are written.

namespace tutti::app {

/// An option, or a positional argument.
struct Parameter {
    std::string name;  // "--listen" or "source"
    std::string form;  // "ADDR:PORT", "SOURCE" or "rate|bola"; a flag has none
    std::vector<std::string> choices;
    std::string help;
    std::string group;  // empty for those that come first
    bool required = false;
    bool repeats = false;
};

struct Outline {
    std::string path;  // "tutti sim abr"
    std::string help;
    std::string footer;
    std::vector<Parameter> arguments;
    std::vector<Parameter> options;
    std::vector<Outline> commands;

    std::string name() const { return path.substr(path.rfind(' ') + 1); }
};

}  // namespace tutti::app
