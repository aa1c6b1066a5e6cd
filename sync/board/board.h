#pragma once

#include "sync/board/authority.h"
#include "sync/board/chat.h"
#include "sync/board/plain_chat.h"
#include "sync/board/queue.h"
#include "sync/overlay/overlay.h"

namespace tutti::sync {

/// The room's notice board: its chat, its queue and its charter, kept alike on every member.
/// `age` is always the room's, in milliseconds.
class Board {
public:
    Board(const std::optional<Credentials>& credentials, Incarnation self, bool tells_chat)
        : authority_(credentials, self), self_(self), tells_chat_(tells_chat) {}

    void say(Stamp age, const std::string& name, const std::string& text);
    // These throw Error if it is not allowed.
    void enqueue(Stamp age, ItemId current, QueueItem item);
    void dequeue(ItemId item);
    void restrict(bool on);
    void appoint(const Neighbour& who, bool on);
    void require_leave_to_steer() const;

    void hear(Stamp age, const Overlay::Arrival& arrival, Overlay& overlay);
    /// Adds what fits, so it must come last.
    void fill(Report& report, const Neighbour& to);
    void poll(WallTime now, Overlay& overlay);
    /// What is stamped before `arrival` is history, and is not announced.
    std::vector<std::string> poll_notices(Stamp arrival);

    const Chat& chat() const { return chat_; }
    const Queue& queue() const { return queue_; }
    const Authority& authority() const { return authority_; }
    Authority& authority() { return authority_; }
    bool is_own(const Remark& remark) const { return remark.key - self_ - 1 < lines_said_; }

private:
    struct Notice {
        std::optional<Stamp> stamp;  // none: it holds now
        std::string text;
    };

    void take(const Remark& remark);
    void take(const QueueItem& item);
    void take(const Charter& charter);
    void announce(std::optional<Stamp> stamp, std::string text);
    bool owes(const Neighbour& to) const;

    Authority authority_;
    Chat chat_;
    Queue queue_;
    Courier courier_;
    PlainChat plain_chat_;

    Incarnation self_;
    bool tells_chat_;
    std::uint64_t lines_said_ = 0;
    std::uint64_t items_added_ = 0;
    bool has_news_ = false;  // for the neighbours
    std::deque<Notice> notices_;
};

}  // namespace tutti::sync
