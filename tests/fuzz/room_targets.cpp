// What friends, strangers and the session server send.

#include "base/text.h"
#include "sync/invite.h"
#include "sync/peer.h"
#include "sync/session_object.h"
#include "sync/wire/relay.h"
#include "sync/wire/share.h"
#include "sync/wire/stun.h"
#include "tests/fuzz/targets.h"

namespace tutti::fuzz {
namespace {

using namespace sync;

void round_trip(ByteView input, auto read, auto write) {
    if (const auto value = read(input))
        require(read(write(*value)) == value, "what was read is written and read back unchanged");
}

/// A viewer with a perfect player, whose room-mates say whatever the input does.
class Listener {
public:
    /// The bits of `role`: it joins rather than founds, it hosts a restricted room.
    explicit Listener(std::uint8_t role) : peer_(options((role & 2) != 0), key_, 0xAB, now_) {
        std::vector<Contact> contacts{{1, {{"192.0.2.1", 1}}}};
        if ((role & 1) != 0) contacts.push_back({2, {{"192.0.2.2", 1}}});
        peer_.handle_contacts(now_, 1, std::make_shared<const std::vector<Contact>>(contacts));
    }

    void hear(Duration delay, Incarnation sender, ByteView message) {
        now_ += delay;
        peer_.handle_datagram(now_, {{"192.0.2.2", 1}},
                              seal({sender, ++counter_, {message.begin(), message.end()}}, key_));
    }

    void steer(std::size_t choice) {
        const std::array<Command, 5> commands{TogglePause{}, SeekBy{60s}, SeekBy{-60s},
                                              ScaleSpeed{2}, AskIfReady{}};
        if (choice < commands.size() && peer_.board().authority().may_steer())
            peer_.handle_command(now_, commands[choice]);
    }

    void play_and_answer() {
        if (const auto& state = peer_.state()) {
            peer_.handle_playback({.revision = state->revision,
                                   .time = now_,
                                   .activity = state->paused ? Activity::idle : Activity::playing,
                                   .position = state->position_at(now_),
                                   .item = state->film.item()});
        }
        for (const Datagram& datagram : peer_.poll_datagrams(now_)) {
            require(decode(unseal(datagram.bytes, key_).value().payload).has_value(),
                    "nothing that a peer hears makes its own messages unreadable");
        }
        for (const std::string& notice : peer_.poll_notices()) show(notice);
        const Outlook outlook = outlook_of(peer_, now_);
        for (const Outlook::Friend& each : outlook.friends) show(each.name);
        for (const Outlook::Line& line : outlook.chat) show(line.name + line.text);
        for (const Outlook::Item& item : outlook.queue) show(item.title + item.added_by);
    }

private:
    static PeerOptions options(bool hosts) {
        PeerOptions options{.name = "Ann", .film = Film{2h, 0xCD}, .restricts = hosts};
        static const SigningKey key = SigningKey::generate();
        if (hosts) options.credentials = Credentials{key, print_of(key.public_key())};
        return options;
    }

    static void show(const std::string& text) {
        require(printable(text) == text, "what a peer shows is safe for a terminal");
    }

    const RoomKey key_{};
    WallTime now_{1h};
    std::uint64_t counter_ = 0;
    Peer peer_;
};

}  // namespace

void datagram(ByteView input) {
    round_trip(input, decode, [](const Message& message) { return encode(message); });
    round_trip(input, decode_record, encode_record);
    round_trip(input, share::decode, share::encode);
    round_trip(input, relay::decode, relay::encode);
    require(!unseal(input, {}) && !unseal(input, {}, 1), "nothing opens that was not sealed");
}

/// A role (1 byte), and then steps: the root of a delay in milliseconds (1), the viewer's own
/// command (1), the sender (1), a length (2) and a message, which gets sealed with the room's key.
void peer(ByteView input) {
    ByteReader reader(input);
    Listener listener(reader.read<std::uint8_t>());
    while (!reader.rest().empty()) {
        const auto root = reader.read<std::uint8_t>();
        const auto command = reader.read<std::uint8_t>();
        const auto sender = reader.read<std::uint8_t>();
        listener.hear(root * root * 1ms, sender, reader.take(reader.read<std::uint16_t>()));
        listener.steer(command);
        listener.play_and_answer();
    }
}

void stun(ByteView input) {
    auto message = decode_stun(input);
    if (!message) return;
    message->unknown.clear();  // which means one thing when read, and another when written
    require(decode_stun(encode(*message)) == message, "a STUN message is read back unchanged");
}

void session_object(ByteView input) {
    const auto object = unless_refused([&] { return parse_session_object(as_text(input)); });
    if (object && *object)
        require(parse_session_object(to_xml(**object)) == *object, "it is read back unchanged");
}

void invite(ByteView input) {
    const std::string text(as_text(input));
    if (const auto found = unless_refused([&] { return parse_invite(text); }))
        require(parse_invite(to_string(*found)) == *found, "an invite can be passed on");

    // A changed token hardly ever has the right checksum, so the input also serves as a key.
    const Invite typed{"https://server.test:443/a", "k" + text.substr(0, 1000)};
    require(parse_invite(to_string(typed)) == typed, "an invite carries any key");
}

}  // namespace tutti::fuzz
