#pragma once

#include <string_view>
#include <vector>

namespace tutti::dash::sim {

struct Row {
    std::size_t line = 0;  // from 1
    std::vector<double> numbers;
};

/// Reads numbers as editors and spreadsheets save them: in any encoding that to_utf8 knows,
/// separated by tabs, semicolons, commas or spaces, perhaps quoted, with a decimal comma where that
/// is no separator, and with headings above. Throws Error, which names the line, for anything else
/// and for rows of unequal length.
std::vector<Row> parse_table(std::string_view bytes);

}  // namespace tutti::dash::sim
