#pragma once

#include <string>
#include <variant>
#include <vector>

namespace tutti::app {

/// A simulation's results, for people or as JSON.
struct Report {
    struct Figure {
        std::string key;    // in JSON
        std::string label;  // in the table
        std::variant<double, int, std::string, std::vector<double>> value;
        /// Its heading in the table of cases; empty if it has no column there.
        std::string column;
    };
    using Figures = std::vector<Figure>;

    Figures figures;
    /// What the figures are the mean of, under this JSON key.
    std::string cases_key;
    std::vector<Figures> cases;
};

void print(const Report& report, bool json);

}  // namespace tutti::app
