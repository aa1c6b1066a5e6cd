#include "sync/server/stun_responder.h"

namespace tutti::sync {
namespace {

/// A standard client's bare request is shorter than any answer. Charging more for those makes
/// forging them a worse way to flood somebody than sending padded ones, which gain nothing.
constexpr double cost_of_longer_answer = 10;

}  // namespace

std::optional<StunResponder::Answer> StunResponder::answer(ByteView datagram, const Address& source,
                                                           std::size_t socket, WallTime now) {
    const auto request = decode_stun(datagram);
    if (!request || request->type != StunMessage::Type::request) {
        ++metrics_.datagrams_malformed;
        return std::nullopt;
    }
    Answer answer = answer_to(*request, datagram.size(), source, socket);
    const double cost = answer.bytes.size() > datagram.size() ? cost_of_longer_answer : 1;
    if (!sources_.of(source.host).admit(cost, rate_, now)) {
        ++metrics_.datagrams_limited;
        return std::nullopt;
    }
    ++metrics_.stun_answers;
    return answer;
}

StunResponder::Answer StunResponder::answer_to(const StunMessage& request, std::size_t request_size,
                                               const Address& source, std::size_t socket) const {
    const bool has_alternate = sockets_.size() > 1;
    const std::size_t change =
        (request.change_ip ? other_ip : 0) | (request.change_port ? other_port : 0);
    StunMessage reply{StunMessage::Type::error, request.transaction};
    reply.unknown = request.unknown;
    if (change != 0 && !has_alternate) reply.unknown.push_back(stun_change_request);
    if (!reply.unknown.empty()) return {socket, encode(reply)};

    reply.type = StunMessage::Type::success;
    reply.mapped = source;
    if (has_alternate) reply.other = sockets_[socket ^ other_ip ^ other_port];
    if (encode(reply).size() > request_size) reply.other.reset();
    return {socket ^ change, encode(reply)};
}

}  // namespace tutti::sync
