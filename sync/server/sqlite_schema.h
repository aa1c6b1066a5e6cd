#pragma once

#include "sync/server/sqlite.h"

namespace tutti::sync {

/// Gives an empty or older database the current schema, wholly or not at all. Throws Error, and
/// changes nothing, if it belongs to another program or a newer Tutti.
void update_schema(Database& database);

}  // namespace tutti::sync
