#include "app/sim/report.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/console.h"

namespace tutti::app {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const Report::Figures& figures) {
    Json json = Json::object();
    for (const Report::Figure& figure : figures)
        std::visit([&](const auto& value) { json[figure.key] = value; }, figure.value);
    return json;
}

struct Text {
    std::string operator()(double value) const { return fmt::format("{:.3f}", value); }
    std::string operator()(int value) const { return std::to_string(value); }
    std::string operator()(const std::string& value) const { return printable(value); }
    std::string operator()(const std::vector<double>& values) const {
        return fmt::format("{:.3f}", fmt::join(values, " "));
    }
};

void print_cases(const std::vector<Report::Figures>& cases) {
    std::vector<std::string> lines(cases.size() + 1);
    for (std::size_t index = 0; index < cases.front().size(); ++index) {
        std::vector<std::string> cells{cases.front()[index].column};
        if (cells.front().empty()) continue;
        for (const Report::Figures& row : cases)
            cells.push_back(std::visit(Text{}, row[index].value));
        const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
        for (std::size_t line = 0; line < lines.size(); ++line)
            lines[line] +=
                fmt::format("{}{:>{}}", lines[line].empty() ? "" : "  ", cells[line], width);
    }
    for (const std::string& line : lines) print_line(line);
    print_line("");
}

}  // namespace

void print(const Report& report, bool json) {
    if (json) {
        Json all = to_json(report.figures);
        all[report.cases_key] = Json::array();
        for (const Report::Figures& each : report.cases)
            all[report.cases_key].push_back(to_json(each));
        return print_line(all.dump(-1, ' ', true, Json::error_handler_t::replace));
    }
    if (!report.cases.empty()) print_cases(report.cases);
    std::size_t width = 0;
    for (const Report::Figure& figure : report.figures)
        width = std::max(width, figure.label.size());
    for (const Report::Figure& figure : report.figures)
        print_line(
            fmt::format("{:<{}}  {}", figure.label, width, std::visit(Text{}, figure.value)));
}

}  // namespace tutti::app
