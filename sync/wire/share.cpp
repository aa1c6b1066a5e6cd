#include "sync/wire/share.h"

#include <algorithm>

#include "sync/wire/transfer.h"

namespace tutti::sync::share {
namespace {

using sync::transfer;

void transfer_name(auto& wire, std::string& name) {
    wire.text(name);
    wire.require(name.size() <= max_name_bytes);
}

void transfer_milliseconds(auto& wire, Duration& span) {
    constexpr Duration longest = 24h;
    auto milliseconds = static_cast<std::uint32_t>(std::clamp<Duration>(span, 0s, longest) / 1ms);
    wire.integer(milliseconds);
    span = std::min<Duration>(milliseconds * 1ms, longest);
}

void transfer(auto& wire, Offer& offer) {
    transfer(wire, offer.key);
    wire.integer(offer.host);
    wire.text(offer.url);
    wire.text(offer.title);
    transfer(wire, offer.signature);
}

void transfer(auto& wire, Holding& holding) {
    transfer_flags(wire, {&holding.holds});
    transfer_name(wire, holding.name);
}

void transfer(auto& wire, Ask& ask) {
    wire.integer(ask.id);
    transfer_milliseconds(wire, ask.lead);
    transfer_flags(wire, {&ask.insists, &ask.passes_on});
    transfer_name(wire, ask.name);
}

void transfer(auto& wire, Cancel& cancel) {
    wire.integer(cancel.id);
}

void transfer(auto& wire, Head& head) {
    wire.integer(head.id);
    wire.integer(head.size);
    wire.integer(head.file_size);
    transfer(wire, head.signature);
    transfer_milliseconds(wire, head.made_in);
    wire.require(head.size <= max_chunk_bytes);
}

void transfer(auto& wire, Piece& piece) {
    wire.integer(piece.id);
    wire.rest(piece.bytes);
}

void transfer(auto& wire, Refusal& refusal) {
    wire.integer(refusal.id);
    wire.integer(refusal.reason);
    wire.text(refusal.text);
    wire.require(refusal.reason <= Refusal::Reason::failed);
}

}  // namespace

Bytes encode(Message message) {
    Writer wire;
    wire.bytes.push_back(static_cast<std::uint8_t>(message.index() + 1));
    std::visit([&wire](auto& body) { transfer(wire, body); }, message);
    return std::move(wire.bytes);
}

std::optional<Message> decode(ByteView bytes) {
    Reader wire(bytes);
    auto message = blank_of_type<Message>(wire.input.read<std::uint8_t>());
    if (message) std::visit([&wire](auto& body) { transfer(wire, body); }, *message);
    if (!wire.good()) return std::nullopt;
    return message;
}

}  // namespace tutti::sync::share
