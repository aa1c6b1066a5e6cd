#pragma once

#include <variant>

#include "base/bytes.h"
#include "sync/server/http.h"

namespace tutti::sync {

struct Incomplete {};

/// Takes one request off the start of `received`, or says how to refuse what is there.
std::variant<Incomplete, HttpRequest, HttpReply> take_request(Bytes& received,
                                                              std::uint32_t most_bytes);

/// The status line and the headers.
std::string reply_head(const HttpReply& reply, bool keep_alive);

}  // namespace tutti::sync
