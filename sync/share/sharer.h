#pragma once

#include <utility>

#include "sync/share/downloads.h"
#include "sync/share/uploads.h"

namespace tutti::sync::share {

struct SharerOptions {
    KeyPrint host{};
    /// In bit/s. At 0 a friend gives nothing.
    std::optional<double> upload_limit;
    std::size_t store_bytes = std::size_t{64} << 20;
};

/// One member's part in passing the film on. Like Peer, it has no socket, thread or clock.
class Sharer {
public:
    Sharer(const SharerOptions& options, Member self);

    /// Makes this member the host, if the offer names it. Only the first genuine one counts.
    void handle_offer(const Offer& offer);
    void handle_connection(Member member);
    /// One who `said_goodbye` will not be back.
    void handle_disconnection(WallTime now, Member member, bool said_goodbye);
    void handle_message(WallTime now, Member from, const Message& message);

    Demand::Ticket wish(Wish wish);
    std::optional<Outcome> take(WallTime now, Demand::Ticket ticket);
    void cancel(Demand::Ticket ticket);

    /// For the host: what it should be reading, and the result of that.
    std::vector<std::string> unread() const { return uploads_.unread(); }
    void handle_read(const std::string& name, const Outcome& outcome);

    /// Call it until it returns none, after each of the above and every few milliseconds.
    std::optional<Letter> poll_letter(WallTime now, const Uploads::HasRoom& has_room);
    /// Whether the offer or an awaited answer has come since the last call.
    bool poll_news() { return std::exchange(has_news_, false); }
    std::vector<std::string> poll_notices() { return std::exchange(notices_, {}); }

    const std::optional<Offer>& offer() const { return offer_; }
    /// It sent a chunk that the host did not sign.
    bool is_banned(Member member) const { return banned_.contains(member); }
    /// Whether a chunk is ready and waits for the uplink.
    bool has_backlog() const;
    const Downloads& downloads() const { return downloads_; }
    Traffic traffic() const;

private:
    bool is_host(Member member) const { return offer_ && offer_->host == member; }
    bool passes_on(const Chunk& chunk) const {
        return gives_ && chunk.body.size() <= taken_on_trust;
    }
    void hear_holding(Member from, const Holding& holding);
    void hear_ask(WallTime now, Member from, const Ask& ask);
    bool is_elsewhere(WallTime now, Member from, const Ask& ask) const;
    void hear_answer(WallTime now, Member from, const Message& message);
    void tell_all(const Message& message);
    void plan(WallTime now);
    void fail_what_is_lost(WallTime now, std::span<const Demand::Item> missing);

    KeyPrint host_print_;
    Member self_;
    bool gives_;
    std::optional<Offer> offer_;
    Roster roster_;
    std::set<Member> banned_;
    std::optional<WallTime> host_lost_at_;  // from when on it counts as gone for good

    Store store_;
    Demand demand_;
    Downloads downloads_;
    Uploads uploads_;
    /// When the host handed each chunk to one who will pass it on.
    std::map<std::string, WallTime> seeded_;

    WallTime plan_due_;
    std::deque<Letter> letters_;
    bool has_news_ = false;
    std::vector<std::string> notices_;
};

}  // namespace tutti::sync::share
