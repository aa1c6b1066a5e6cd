// Each structure has one `transfer` function, which both writes and reads it, so that the two
// directions cannot disagree.

#include "sync/wire/message.h"

#include <algorithm>

namespace tutti::sync {
namespace {

/// Within these bounds no sum or product of times overflows: a run of a year, a position of 146.
constexpr Duration longest_run{std::int64_t{1} << 55};
constexpr Duration farthest_position{std::int64_t{1} << 62};

class Writer {
public:
    template <typename Integer>
    void integer(Integer& value) {
        append_big_endian(bytes, value);
    }

    template <typename Sequence>
    void rest(Sequence& sequence) {
        bytes.insert(bytes.end(), sequence.begin(), sequence.end());
    }

    void require(bool) {}

    Bytes bytes;
};

class Reader {
public:
    explicit Reader(ByteView bytes) : input(bytes) {}

    template <typename Integer>
    void integer(Integer& value) {
        value = input.read<Integer>();
    }

    template <typename Sequence>
    void rest(Sequence& sequence) {
        const ByteView all = input.take(input.rest().size());
        sequence.assign(all.begin(), all.end());
    }

    void require(bool condition) { valid_ = valid_ && condition; }
    bool good() const { return valid_ && input.good(); }

    ByteReader input;

private:
    bool valid_ = true;
};

void transfer(auto& wire, Duration& span, Duration least, Duration most) {
    std::int64_t nanoseconds = span.count();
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

void transfer(auto& wire, std::uint16_t& number) {
    wire.integer(number);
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
    wire.integer(state.paused);
    auto thousandths = static_cast<std::uint16_t>(std::lround(state.speed * 1000));
    wire.integer(thousandths);
    state.speed = thousandths / 1000.0;
    wire.require(state.speed >= slowest_speed && state.speed <= fastest_speed);
    transfer(wire, state.at);
    transfer(wire, state.position);
}

void transfer(auto& wire, Tally& tally) {
    wire.integer(tally.standing);
    wire.integer(tally.weight);
    wire.require(tally.standing <= Standing::in_flow && tally.weight > 0 &&
                 tally.weight < 1U << 24);
    transfer(wire, tally.mean);
}

void transfer(auto& wire, RoundReport& round) {
    Summary& summary = round.summary;
    wire.integer(round.number);
    transfer(wire, summary.tally);
    wire.integer(summary.lowest);
    wire.integer(summary.highest);
    wire.integer(summary.count);
    Bytes filter = summary.members.bytes();
    wire.rest(filter);
    summary.members = BloomFilter(std::move(filter));
    wire.require(summary.members.bits() > 0 &&
                 summary.members.bits() <= MergeForward::most_filter_bits);
}

void transfer_header(auto& wire, Message& message) {
    wire.integer(message.sender);
    transfer(wire, message.sent);
    auto flags =
        static_cast<std::uint8_t>((message.wants_reply ? 1 : 0) | (message.leaving ? 2 : 0));
    wire.integer(flags);
    message.wants_reply = (flags & 1) != 0;
    message.leaving = (flags & 2) != 0;
}

void for_each_section(Message& message, auto visit) {
    visit(std::uint8_t{1}, message.echo);
    visit(std::uint8_t{2}, message.report.name);
    visit(std::uint8_t{3}, message.report.state);
    visit(std::uint8_t{4}, message.report.own);
    visit(std::uint8_t{5}, message.report.round);
    visit(std::uint8_t{6}, message.report.latency_ms);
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
