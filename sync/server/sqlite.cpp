#include "sync/server/sqlite.h"

#include <sqlite3.h>

#include "base/error.h"
#include "base/handle.h"

namespace tutti::sync {
namespace {

Database::Row read_row(sqlite3_stmt* statement) {
    Database::Row row;
    for (int column = 0; column < sqlite3_column_count(statement); ++column) {
        if (sqlite3_column_type(statement, column) == SQLITE_TEXT) {
            row.emplace_back(reinterpret_cast<const char*>(sqlite3_column_text(statement, column)));
        } else {
            row.emplace_back(std::int64_t{sqlite3_column_int64(statement, column)});
        }
    }
    return row;
}

}  // namespace

Database::Database(const std::string& path) : connection_(nullptr, sqlite3_close) {
    sqlite3* connection = nullptr;
    const int result = sqlite3_open(path.c_str(), &connection);
    connection_.reset(connection);
    if (result != SQLITE_OK) throw Error("{}", sqlite3_errstr(result));
    constexpr int busy_timeout_ms = 2000;
    sqlite3_busy_timeout(connection, busy_timeout_ms);
}

std::vector<Database::Row> Database::run(const std::string& sql,
                                         std::initializer_list<Value> parameters) {
    const Handle<sqlite3_stmt, sqlite3_reset> statement(compiled(sql));
    int index = 0;
    for (const Value& value : parameters) {
        if (const auto* text = std::get_if<std::string>(&value)) {
            sqlite3_bind_text64(statement.get(), ++index, text->data(), text->size(), SQLITE_STATIC,
                                SQLITE_UTF8);
        } else {
            sqlite3_bind_int64(statement.get(), ++index, std::get<std::int64_t>(value));
        }
    }
    std::vector<Row> rows;
    int result = SQLITE_ROW;
    while ((result = sqlite3_step(statement.get())) == SQLITE_ROW)
        rows.push_back(read_row(statement.get()));
    if (result != SQLITE_DONE) throw Error("{}", sqlite3_errmsg(connection_.get()));
    return rows;
}

void Database::script(const std::string& sql) {
    if (sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK)
        throw Error("{}", sqlite3_errmsg(connection_.get()));
}

std::int64_t Database::number(const std::string& sql, std::initializer_list<Value> parameters) {
    const auto rows = run(sql, parameters);
    return rows.empty() ? 0 : std::get<std::int64_t>(rows.front().front());
}

sqlite3_stmt* Database::compiled(const std::string& sql) {
    if (const auto known = statements_.find(sql); known != statements_.end())
        return known->second.get();
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
        throw Error("{}", sqlite3_errmsg(connection_.get()));
    }
    statements_.emplace(sql, Statement(statement, sqlite3_finalize));
    return statement;
}

void Database::roll_back() {
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace tutti::sync
