#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace tutti::sync {

/// As much of SQLite as the store needs. Values are always bound, never spliced into SQL.
/// Every method throws Error with SQLite's reason.
class Database {
public:
    using Value = std::variant<std::int64_t, std::string>;
    using Row = std::vector<Value>;

    explicit Database(const std::string& path);

    /// Runs one statement, which is compiled only the first time.
    std::vector<Row> run(const std::string& sql, std::initializer_list<Value> parameters = {});
    /// Runs several statements, which take no values.
    void script(const std::string& sql);
    /// The first column of the first row, or 0 if there is none.
    std::int64_t number(const std::string& sql, std::initializer_list<Value> parameters = {});

    /// Commits if `work` returns, and rolls back if it throws.
    template <typename Work>
    void transaction(Work work) {
        run("BEGIN IMMEDIATE");
        try {
            work();
            run("COMMIT");
        } catch (...) {
            roll_back();
            throw;
        }
    }

private:
    using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

    sqlite3_stmt* compiled(const std::string& sql);
    void roll_back();

    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
    std::map<std::string, Statement> statements_;
};

}  // namespace tutti::sync
