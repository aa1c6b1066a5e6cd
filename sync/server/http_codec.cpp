#include "sync/server/http_codec.h"

#include <utility>

#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/parser.hpp>
#include <fmt/core.h>

#include "base/text.h"

namespace tutti::sync {
namespace {

namespace http = boost::beast::http;

/// Each proxy appends to such a list, so only the last item is not the client's to choose.
std::string last_item(const http::fields& fields, const char* name) {
    std::string_view list;
    for (auto [field, end] = fields.equal_range(name); field != end; ++field) list = field->value();
    return std::string(trimmed(list.substr(list.rfind(',') + 1)));
}

HttpRequest request_of(const http::request<http::empty_body>& message) {
    const bool upgrades = http::token_list(message[http::field::connection]).exists("upgrade");
    return {.method = message.method_string(),
            .target = message.target(),
            .host = message[http::field::host],
            .range = message[http::field::range],
            .upgrade = upgrades ? lowercase(message[http::field::upgrade]) : "",
            .forwarded_for = last_item(message, "X-Forwarded-For"),
            .forwarded_proto = lowercase(last_item(message, "X-Forwarded-Proto")),
            .keep_alive = message.keep_alive()};
}

}  // namespace

std::variant<Incomplete, HttpRequest, HttpReply> take_request(Bytes& received,
                                                              std::uint32_t most_bytes) {
    if (received.empty()) return Incomplete{};
    http::request_parser<http::empty_body> parser;
    // Beast counts the request line and the headers apart, so it is shown no more than the limit.
    parser.header_limit(most_bytes + 1);
    boost::system::error_code error;
    const std::size_t used = parser.put(boost::asio::buffer(received, most_bytes), error);
    if (error == http::error::need_more) {
        if (received.size() < most_bytes) return Incomplete{};
        return plain_reply(431, fmt::format("A request may have {} bytes at most.", most_bytes));
    }
    if (error && error != http::error::body_limit) return plain_reply(400, "That is not HTTP.");
    if (error || !parser.is_done()) return plain_reply(413, "A request may have no body.");
    received.erase(received.begin(), received.begin() + static_cast<std::ptrdiff_t>(used));
    return request_of(parser.get());
}

std::string reply_head(const HttpReply& reply, bool keep_alive) {
    const std::string_view reason = http::obsolete_reason(http::int_to_status(reply.status));
    std::string head =
        fmt::format("HTTP/1.1 {} {}\r\nServer: Tutti/{}\r\n", reply.status, reason, TUTTI_VERSION);
    for (const auto& [name, value] : reply.headers) head += fmt::format("{}: {}\r\n", name, value);
    if (reply.status != switching_protocols) {
        head += fmt::format(
            "X-Content-Type-Options: nosniff\r\nContent-Length: {}\r\nConnection: {}\r\n",
            reply.file ? reply.file->length : reply.body.size(),
            keep_alive ? "keep-alive" : "close");
    }
    return head + "\r\n";
}

}  // namespace tutti::sync
