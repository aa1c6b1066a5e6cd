#pragma once

#include "dash/net/fetch.h"

namespace tutti::dash {

/// Answers a request for a file: URL as a server would. Throws FetchError.
Response read_local_file(const Request& request);

}  // namespace tutti::dash
