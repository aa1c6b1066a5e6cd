#include "sync/board/board.h"

#include "base/error.h"
#include "base/text.h"

namespace tutti::sync {

void Board::say(Stamp age, const std::string& name, const std::string& text) {
    take(Remark{chat_.next_stamp(age), self_ + ++lines_said_, name, text});
}

void Board::enqueue(Stamp age, ItemId current, QueueItem item) {
    require_leave_to_steer();
    if (item.url.size() > max_item_url_bytes)
        throw Error("an address in the queue may have at most {} bytes", max_item_url_bytes);
    if (queue_.waiting(current).size() >= Queue::most_waiting) throw Error("the queue is full");
    item.stamp = queue_.next_stamp(age);
    item.id = (self_ >> 16) + ++items_added_;  // small enough for a JSON number
    item.title = printable(item.title, max_item_title_bytes);
    queue_.add(authority_.endorsed(std::move(item)), courier_);
    has_news_ = true;
}

void Board::dequeue(ItemId item) {
    require_leave_to_steer();
    const QueueItem* known = queue_.find(item);
    if (known == nullptr) return;
    QueueItem gone = *known;
    gone.is_gone = true;
    take(authority_.endorsed(std::move(gone)));
}

void Board::restrict(bool on) {
    take(authority_.amended(on, authority_.charter().stewards));
}

void Board::appoint(const Neighbour& who, bool on) {
    std::vector<PublicKey> stewards = authority_.charter().stewards;
    if (who.key) std::erase(stewards, *who.key);
    if (who.key && on) stewards.push_back(*who.key);
    const Charter charter = authority_.amended(authority_.is_restricted(), std::move(stewards));
    if (!who.key) throw Error("{} needs the invite and a newer Tutti to be appointed", who.name);
    take(charter);
}

void Board::require_leave_to_steer() const {
    if (!authority_.may_steer())
        throw Error("only the host, and those they appoint, may steer this room");
}

void Board::hear(Stamp age, const Overlay::Arrival& arrival, Overlay& overlay) {
    const Neighbour& from = *arrival.from;
    const Report& report = arrival.report;
    if (!report.condition) return;  // the bare answer to a knock
    if (report.condition->bearing) {
        for (const Bytes& bytes : report.records.value_or(std::vector<Bytes>{})) {
            if (const auto record = decode_record(bytes))
                std::visit([this](const auto& body) { take(body); }, *record);
        }
        courier_.hear(from.incarnation, report);
        if (report.records || (report.receipts && owes(from))) overlay.tell(from.id);
    } else {
        if (const auto& line = report.chat)
            take(Remark{chat_.next_stamp(age), line->key, line->name, line->text});
        plain_chat_.hear(from.incarnation, report);
        if (report.chat_receipt && owes(from)) overlay.tell(from.id);
    }
}

void Board::fill(Report& report, const Neighbour& to) {
    plain_chat_.fill(report, to.incarnation);
    const std::optional<Bearing>& theirs = to.condition.bearing;
    if (!theirs) return;
    if (!theirs->knows_key) report.key = authority_.own_key();
    const bool agrees = report.state && to.state && to.state->revision == report.state->revision &&
                        to.state->founder == report.state->founder;
    if (!agrees || theirs->wants_warrant || courier_.owes_charter(to.incarnation))
        report.warrant = authority_.warrant();
    courier_.fill(report, to.incarnation);
}

void Board::poll(WallTime now, Overlay& overlay) {
    if (std::exchange(has_news_, false)) overlay.tell_all();
    courier_.follow(overlay.neighbours());
    plain_chat_.follow(overlay.neighbours());
    for (const Neighbour* neighbour : overlay.neighbours()) {
        const std::optional<Bearing>& theirs = neighbour->condition.bearing;
        const bool lacks_warrant = theirs && theirs->wants_warrant && authority_.warrant();
        if (owes(*neighbour) || lacks_warrant) overlay.insist(now, neighbour->id);
    }
}

std::vector<std::string> Board::poll_notices(Stamp arrival) {
    std::vector<std::string> texts;
    for (Notice& notice : notices_) {
        if (notice.stamp.value_or(arrival) >= arrival) texts.push_back(std::move(notice.text));
    }
    notices_.clear();
    return texts;
}

void Board::take(const Remark& remark) {
    const auto line = chat_.add(remark, courier_);
    if (!line) return;
    has_news_ = true;
    plain_chat_.post({line->key, line->name, line->text});
    if (tells_chat_ && !is_own(*line))
        announce(line->stamp, fmt::format("{} says: {}", line->name, line->text));
}

void Board::take(const QueueItem& item) {
    if (!queue_.is_news(item) || !authority_.admits(item)) return;
    queue_.add(item, courier_);
    has_news_ = true;
    if (!item.is_gone)
        announce(item.stamp,
                 fmt::format("{} queued {}", printable(item.added_by), printable(item.title)));
}

void Board::take(const Charter& charter) {
    const Charter before = authority_.charter();
    if (!authority_.accept(charter)) return;
    courier_.withdraw(before);
    courier_.post(charter);
    has_news_ = true;
    // What the charter no longer covers is dropped, and the host vouches for the queue anew.
    for (const QueueItem& item : queue_.take_all(courier_)) {
        const QueueItem kept = authority_.is_host() ? authority_.endorsed(item) : item;
        if (authority_.admits(kept)) queue_.add(kept, courier_);
    }

    if (authority_.is_host()) return;
    const auto lets_us = [this](const Charter& each) {
        return !each.is_restricted || std::ranges::count(each.stewards, authority_.own_key()) > 0;
    };
    if (lets_us(charter) == lets_us(before)) return;
    announce({}, lets_us(charter) ? "the host lets you steer"
                                  : "only the host, and those they appoint, may steer");
}

/// They pile up only while we are joining.
void Board::announce(std::optional<Stamp> stamp, std::string text) {
    constexpr std::size_t most_notices = 256;
    if (notices_.size() == most_notices) notices_.pop_front();
    notices_.push_back({stamp, std::move(text)});
}

bool Board::owes(const Neighbour& to) const {
    return courier_.owes(to.incarnation) || plain_chat_.owes(to.incarnation);
}

}  // namespace tutti::sync
