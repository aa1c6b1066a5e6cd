#include "sync/wire/message.h"

#include <algorithm>

#include "sync/wire/transfer.h"

namespace tutti::sync {
namespace {

using sync::transfer;

/// Within these bounds no sum or product of times overflows: a run of a year, a position of 146.
constexpr Duration longest_run{std::int64_t{1} << 55};
constexpr Duration farthest_position{std::int64_t{1} << 62};

void transfer(auto& wire, Duration& span, Duration least, Duration most) {
    // A room that was led to a bound plays on beyond it, and that must not silence its members.
    std::int64_t nanoseconds = std::clamp(span, least, most).count();
    wire.integer(nanoseconds);
    span = Duration{nanoseconds};
    wire.require(span >= least && span <= most);
}

void transfer(auto& wire, PeerTime& time) {
    transfer(wire, time, -longest_run, longest_run);
}

void transfer(auto& wire, MediaTime& position) {
    Duration span = position.time_since_epoch();
    transfer(wire, span, -longest_run, farthest_position);
    position = MediaTime{span};
}

void transfer(auto& wire, std::string& name) {
    wire.rest(name);
    wire.require(name.size() <= max_name_bytes);
}

void transfer(auto& wire, std::unsigned_integral auto& number) {
    wire.integer(number);
}

void transfer(auto& wire, std::vector<Address>& addresses) {
    wire.each(addresses, [&wire](Address& address) {
        Bytes ip = ip_bytes(address.host);
        wire.counted(ip);
        address.host = ip_text(ip);
        wire.integer(address.port);
        wire.require(!address.host.empty());
    });
    wire.require(addresses.size() <= max_addresses);
}

void transfer(auto& wire, Bearing& bearing) {
    wire.integer(bearing.presence);
    wire.integer(bearing.gap_ms);
    transfer_flags(wire, {&bearing.is_ready, &bearing.cannot_play, &bearing.wants_hold,
                          &bearing.wants_warrant, &bearing.knows_key});
    wire.require(bearing.presence <= Presence::away);
}

void transfer(auto& wire, Condition& condition) {
    wire.integer(condition.latency_ms);
    transfer_flags(wire, {&condition.loading, &condition.keeps_stalling, &condition.shares});
    if (wire.trails(condition.bearing)) transfer(wire, *condition.bearing);
}

void transfer(auto& wire, Warrant& warrant) {
    wire.integer(warrant.signer);
    transfer(wire, warrant.position);
    transfer(wire, warrant.endorsement.key);
    transfer(wire, warrant.endorsement.signature);
}

void transfer(auto& wire, std::vector<Bytes>& records) {
    wire.each(records, [&wire](Bytes& record) { wire.text(record); });
}

void transfer(auto& wire, std::vector<std::uint64_t>& numbers) {
    wire.each(numbers, [&wire](std::uint64_t& number) { wire.integer(number); });
}

void transfer(auto& wire, ChatLine& line) {
    wire.integer(line.key);
    wire.counted(line.name);
    wire.rest(line.text);
    wire.require(line.name.size() <= max_name_bytes && line.text.size() <= max_chat_bytes);
}

void transfer(auto& wire, Echo& echo) {
    wire.integer(echo.of);
    transfer(wire, echo.sent);
    transfer(wire, echo.received);
}

void transfer(auto& wire, StateReport& state) {
    wire.integer(state.founder);
    transfer(wire, state.founded);
    wire.integer(state.revision.counter);
    wire.integer(state.revision.author);
    wire.integer(state.revision.deferrals);
    transfer(wire, state.film.length, 0s, farthest_position);
    wire.integer(state.film.fingerprint);
    transfer_flags(wire, {&state.paused, &state.waits, &state.holding});
    auto thousandths = static_cast<std::uint16_t>(std::lround(state.speed * 1000));
    wire.integer(thousandths);
    state.speed = thousandths / 1000.0;
    wire.require(state.speed >= slowest_speed && state.speed <= fastest_speed);
    transfer(wire, state.at);
    transfer(wire, state.position);
    transfer(wire, state.shortfall);
    auto prelude = state.prelude == Prelude::none ? std::nullopt : std::optional(state.prelude);
    if (wire.trails(prelude)) wire.integer(*prelude);
    state.prelude = prelude.value_or(Prelude::none);
    wire.require(state.prelude <= Prelude::countdown);
}

void transfer(auto& wire, Tally& tally) {
    wire.integer(tally.standing);
    wire.integer(tally.weight);
    wire.require(tally.standing <= Standing::in_flow && tally.weight > 0 &&
                 tally.weight < 1U << 24);
    transfer(wire, tally.mean);
}

void transfer(auto& wire, Wave& wave) {
    wire.integer(wave.root);
    wire.integer(wave.parent);
    wire.integer(wave.stage);
    transfer_flags(wire, {&wave.has_yours});
    wire.integer(wave.filter_bytes);
    wire.require(wave.stage <= Wave::Stage::done && wave.filter_bytes > 0 &&
                 wave.filter_bytes <= MergeForward::most_filter_bits / 8);
}

void transfer(auto& wire, std::vector<Entry>& entries) {
    wire.each(entries, [&wire](Entry& entry) {
        wire.integer(entry.id);
        transfer(wire, entry.tally);
        wire.require(entry.tally.weight <= most_weight);
    });
}

void transfer(auto& wire, Summary& summary) {
    transfer(wire, summary.tally);
    wire.integer(summary.lowest);
    wire.integer(summary.highest);
    wire.integer(summary.count);
    Bytes filter = summary.members.bytes();
    wire.rest(filter);
    summary.members = BloomFilter(std::move(filter));
    wire.require(summary.tally.weight <= most_weight * summary.count &&
                 summary.members.bits() > 0 &&
                 summary.members.bits() <= MergeForward::most_filter_bits);
}

void transfer_header(auto& wire, Message& message) {
    wire.integer(message.sender);
    transfer(wire, message.sent);
    transfer_flags(wire, {&message.wants_reply, &message.leaving, &message.unlinking,
                          &message.hears_directly, &message.knows_name});
    wire.require(message.sender != 0);
}

void for_each_section(Message& message, auto visit) {
    visit(std::uint8_t{1}, message.echo);
    visit(std::uint8_t{2}, message.name);
    visit(std::uint8_t{3}, message.report.state);
    visit(std::uint8_t{4}, message.report.own);
    visit(std::uint8_t{5}, message.report.condition);
    visit(std::uint8_t{6}, message.addresses);
    visit(std::uint8_t{7}, message.report.round.number);
    visit(std::uint8_t{8}, message.report.round.wave);
    visit(std::uint8_t{9}, message.report.round.summary);
    visit(std::uint8_t{10}, message.report.round.entries);
    visit(std::uint8_t{11}, message.report.chat);
    visit(std::uint8_t{12}, message.report.chat_receipt);
    visit(std::uint8_t{13}, message.report.records);
    visit(std::uint8_t{14}, message.report.receipts);
    visit(std::uint8_t{15}, message.report.warrant);
    visit(std::uint8_t{16}, message.report.key);
}

}  // namespace

Bytes encode(const Message& message) {
    Message copy = message;
    Writer wire;
    transfer_header(wire, copy);
    for_each_section(copy, [&wire](std::uint8_t type, auto& section) {
        if (!section) return;
        Writer body;
        transfer(body, *section);
        append_big_endian(wire.bytes, type);
        append_big_endian(wire.bytes, static_cast<std::uint16_t>(body.bytes.size()));
        wire.rest(body.bytes);
    });
    return std::move(wire.bytes);
}

std::optional<Message> decode(ByteView bytes) {
    Message message;
    Reader wire(bytes);
    transfer_header(wire, message);
    while (!wire.input.rest().empty()) {
        const auto found = wire.input.read<std::uint8_t>();
        Reader body(wire.input.take(wire.input.read<std::uint16_t>()));
        for_each_section(message, [&](std::uint8_t type, auto& section) {
            if (type == found) transfer(body, section.emplace());
        });
        wire.require(body.good());
    }
    if (!wire.good()) return std::nullopt;
    return message;
}

}  // namespace tutti::sync
