#include "dash/sim/table.h"

#include <algorithm>

#include "base/encoding.h"
#include "base/error.h"
#include "base/text.h"

namespace tutti::dash::sim {
namespace {

char separator_of(std::string_view line) {
    for (const char separator : {'\t', ';', '|'}) {
        if (line.find(separator) != std::string_view::npos) return separator;
    }
    // In "0,5 1,25" the commas are decimal, and in "0.5, 1.25" they are not.
    const auto space = line.find(' ');
    const bool spaced = space != std::string_view::npos && line[space - 1] != ',' &&
                        !trimmed(line.substr(space)).starts_with(',');
    return spaced ? ' ' : ',';
}

std::vector<std::string> cells_of(std::string_view line) {
    const char separator = separator_of(line);
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char c : line) {
        if (c == '"') {
            quoted = !quoted;
        } else if (c != separator || quoted) {
            cells.back() += c == ',' ? '.' : c;
        } else if (!trimmed(cells.back()).empty()) {
            cells.emplace_back();
        }
    }
    if (trimmed(cells.back()).empty()) cells.pop_back();
    return cells;
}

bool is_heading(std::string_view first_cell) {
    return trimmed(first_cell).find_first_of("0123456789+-.") != 0;
}

}  // namespace

std::vector<Row> parse_table(std::string_view bytes) {
    std::string text = to_utf8(bytes);
    if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
    std::vector<Row> rows;
    std::size_t number = 0;
    for (const std::string_view whole_line : split(text, '\n')) {
        Row row{++number};
        const auto cells = cells_of(trimmed(whole_line.substr(0, whole_line.find('#'))));
        if (cells.empty() || (rows.empty() && is_heading(cells.front()))) continue;
        for (const std::string& cell : cells) {
            const double value = parse_number<double>(cell).value_or(NAN);
            if (!std::isfinite(value))
                throw Error("line {}: \"{}\" is not a number", number,
                            printable(trimmed(cell), 40));
            row.numbers.push_back(value);
        }
        if (!rows.empty() && cells.size() != rows.front().numbers.size())
            throw Error("line {}: it has {} columns, and line {} has {}", number, cells.size(),
                        rows.front().line, rows.front().numbers.size());
        rows.push_back(std::move(row));
    }
    if (rows.empty()) throw Error("it holds no numbers");
    return rows;
}

}  // namespace tutti::dash::sim
