#include "sync/share/sharer.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using namespace sync::share;

constexpr int chunks = 60;
constexpr Duration chunk_time = 2s;
constexpr std::size_t chunk_bytes = 100'000;
constexpr double bit_rate = 8 * chunk_bytes / to_seconds(chunk_time);
constexpr Member host = 1;

/// A host and friends who watch in step, on a virtual clock. Each has an uplink of its own.
class Sharing : public testing::Test {
protected:
    struct Node {
        Sharer sharer;
        double uplink = 0;  // bit/s
        WallTime free_at;
        bool forges = false;
        std::optional<Demand::Ticket> ticket;
        int played = 0;
        int late = 0;
        std::string failure;
    };

    Node& add(double uplink, std::optional<double> limit = {}) {
        const Member id = ++last_member;
        Node& node =
            nodes
                .emplace(id,
                         Node{Sharer({print_of(key.public_key()), limit, store_bytes}, id), uplink})
                .first->second;
        if (id == host) node.sharer.handle_offer(signed_offer({.host = host}, key));
        for (auto& [other, each] : nodes) {
            if (other == id) continue;
            each.sharer.handle_connection(id);
            node.sharer.handle_connection(other);
        }
        return node;
    }

    void run_for(Duration span) {
        for (const WallTime end = now + span; now < end; now += 20ms) {
            while (!mail.empty() && mail.begin()->first <= now) {
                const auto [from, to, bytes] = mail.extract(mail.begin()).mapped();
                if (nodes.contains(to))
                    nodes.at(to).sharer.handle_message(now, from, *decode(bytes));
            }
            for (auto& [id, node] : nodes) {
                id == host ? supply(node) : play(node);
                send(id, node);
            }
        }
    }

    void remove(Member id, bool says_goodbye) {
        nodes.erase(id);
        if (!says_goodbye) run_for(10s);
        for (auto& [other, node] : nodes) node.sharer.handle_disconnection(now, id, says_goodbye);
    }

    void expect_all_watched_in_time() {
        for (const auto& [id, node] : nodes) {
            EXPECT_EQ(node.played, id == host ? 0 : chunks) << id;
            EXPECT_EQ(node.late, 0) << id;
        }
    }

    double share_from_friends() const {
        double friends = 0;
        double all = 0;
        for (const auto& [id, node] : nodes) {
            const Traffic traffic = node.sharer.traffic();
            friends += static_cast<double>(traffic.from_friends);
            all += static_cast<double>(traffic.from_friends + traffic.from_host);
        }
        return friends / all;
    }

    std::map<Member, Node> nodes;
    std::size_t store_bytes = SharerOptions{}.store_bytes;
    Duration encoding_time{};

private:
    static WallTime due(int index) { return WallTime{1h + 3s + index * chunk_time}; }
    static Bytes content(const std::string& name) {
        Bytes bytes(chunk_bytes, static_cast<std::uint8_t>(std::stoi(name)));
        return bytes;
    }

    void supply(Node& node) {
        for (const std::string& name : node.sharer.unread()) {
            if (now < begun.try_emplace(name, now).first->second + encoding_time) continue;
            begun.erase(name);
            node.sharer.handle_read(
                name, signed_chunk(name, {.body = content(name), .made_in = encoding_time}, key));
        }
    }

    void play(Node& node) const {
        if (node.played == chunks || !node.failure.empty() || due(node.played) > now + 30s) return;
        if (!node.ticket) {
            Wish wish{"picture", 1};
            for (int index = node.played; index < std::min(chunks, node.played + 24); ++index)
                wish.entries.push_back({std::to_string(index), due(index)});
            node.ticket = node.sharer.wish(std::move(wish));
        }
        const auto outcome = node.sharer.take(now, *node.ticket);
        if (!outcome) return;
        node.ticket.reset();
        if (const auto* refusal = std::get_if<Refusal>(&*outcome)) {
            node.failure = refusal->text;
            return;
        }
        EXPECT_TRUE(std::get<ChunkPtr>(*outcome)->body == content(std::to_string(node.played)));
        node.late += now > due(node.played++) ? 1 : 0;
    }

    void send(Member id, Node& node) {
        const auto has_room = [&](Member) { return node.free_at < now + 20ms; };
        while (auto letter = node.sharer.poll_letter(now, has_room)) {
            if (auto* piece = std::get_if<Piece>(&letter->message); piece && node.forges)
                piece->bytes.back() ^= 1;
            const Bytes bytes = encode(letter->message);
            node.free_at = std::max(node.free_at, now) +
                           from_seconds(8 * static_cast<double>(bytes.size()) / node.uplink);
            mail.emplace(node.free_at + 20ms, std::tuple(id, letter->to, bytes));
        }
    }

    const SigningKey key = SigningKey::generate();
    Member last_member = 0;
    std::map<std::string, WallTime> begun;
    WallTime now{1h};
    std::multimap<WallTime, std::tuple<Member, Member, Bytes>> mail;
};

TEST_F(Sharing, EightFriendsFeedEachOther) {
    add(3 * bit_rate);
    for (int count = 0; count < 8; ++count) add(10 * bit_rate);
    run_for(125s);
    expect_all_watched_in_time();
    EXPECT_GT(share_from_friends(), 0.8);
}

TEST_F(Sharing, AnUrgentChunkSpreadsAlongATree) {
    // The first is due in 3 s. It would take 3.3 s to reach one friend, and from there all others.
    add(4 * bit_rate);
    for (int count = 0; count < 8; ++count) add(5 * bit_rate);
    run_for(125s);
    expect_all_watched_in_time();
}

TEST_F(Sharing, ASmallStoreBoundsTheReadAheadAndWastesNothing) {
    store_bytes = 12 * chunk_bytes;
    add(3 * bit_rate);
    for (int count = 0; count < 8; ++count) add(10 * bit_rate);
    run_for(125s);
    expect_all_watched_in_time();
    std::uint64_t given = 0;
    for (const auto& [id, node] : nodes) given += node.sharer.traffic().given;
    EXPECT_LT(given, 1.03 * 8 * chunks * chunk_bytes);
}

TEST_F(Sharing, TheHostsEncodingIsNotTakenForASlowLink) {
    encoding_time = 1s;
    add(10 * bit_rate);
    for (int count = 0; count < 3; ++count) add(10 * bit_rate);
    run_for(20s);
    // A link takes 200 ms over a chunk, and may be shared by two.
    for (const Member id : {2, 3, 4})
        EXPECT_NEAR(ms(nodes.at(id).sharer.downloads().throughput().time_for(chunk_bytes)), 300,
                    150);
}

TEST_F(Sharing, FriendsWhoVanishAreNotMissed) {
    add(3 * bit_rate);
    for (int count = 0; count < 8; ++count) add(10 * bit_rate);
    run_for(40s);
    nodes.erase(3);
    remove(2, false);
    remove(3, true);
    run_for(75s);
    expect_all_watched_in_time();
}

TEST_F(Sharing, ALimitCapsWhatOneGivesAndZeroGivesNothing) {
    add(20 * bit_rate);
    const Node& capped = add(20 * bit_rate, bit_rate / 4);
    const Node& miser = add(20 * bit_rate, 0);
    add(20 * bit_rate, 0);
    run_for(125s);
    expect_all_watched_in_time();
    EXPECT_GT(capped.sharer.traffic().given, 0);
    EXPECT_LE(capped.sharer.traffic().given, 125 * bit_rate / 4 / 8 + 2 * max_piece_bytes);
    EXPECT_EQ(miser.sharer.traffic().given, 0);
}

TEST_F(Sharing, OneWhoSendsABadChunkIsDropped) {
    add(10 * bit_rate);
    add(10 * bit_rate).forges = true;
    Node& honest = add(10 * bit_rate);
    run_for(125s);
    EXPECT_EQ(honest.played, chunks);
    EXPECT_TRUE(honest.sharer.is_banned(2));
    EXPECT_THAT(honest.sharer.poll_notices(), ElementsAre(HasSubstr("not the host's")));
    EXPECT_LE(honest.sharer.traffic().from_friends, 2 * chunk_bytes);
}

TEST_F(Sharing, WhatHasArrivedOutlivesTheHost) {
    add(3 * bit_rate);
    const Node& early = add(10 * bit_rate);
    run_for(10s);
    remove(host, true);
    const Node& late = add(10 * bit_rate);
    run_for(10s);
    EXPECT_EQ(early.failure, "");
    run_for(30s);
    EXPECT_THAT(early.failure, HasSubstr("the host has left"));
    EXPECT_GT(early.played, 5);
    EXPECT_EQ(late.played, early.played);
}

TEST(Signatures, BindAnOfferToTheInviteAndAChunkToItsName) {
    const SigningKey key = SigningKey::generate();
    const KeyPrint print = print_of(key.public_key());
    Offer offer = signed_offer({.host = 1, .url = "http://a/"}, key);
    EXPECT_TRUE(is_genuine(offer, print));
    EXPECT_FALSE(is_genuine(signed_offer(offer, SigningKey::generate()), print));
    offer.url = "http://b/";
    EXPECT_FALSE(is_genuine(offer, print));

    const ChunkPtr chunk = signed_chunk("1", {{1, 2, 3}}, key);
    EXPECT_TRUE(is_genuine("1", *chunk, key.public_key()));
    EXPECT_FALSE(is_genuine("2", *chunk, key.public_key()));
}

}  // namespace
}  // namespace tutti::test
