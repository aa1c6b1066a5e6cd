#include "sync/share/sharer.h"

#include <algorithm>

namespace tutti::sync::share {
namespace {

using Reason = Refusal::Reason;

/// Leads shrink and pauses end without any message to prompt a new plan.
constexpr Duration planning_period = 100ms;
/// A friend with this many in the queue turns more down. They will soon find other holders, so a
/// chunk spreads along a tree.
constexpr std::size_t longest_queue = 3;
constexpr std::ptrdiff_t most_asks_of_one = 16;
/// How long the host makes even an urgent request wait for the first copy to arrive, and then for
/// the news of that to spread.
constexpr Duration first_copy_time = 2s;
constexpr Duration spreading_time = 1s;
/// For a host who has fallen silent to come back.
constexpr Duration host_patience = 30s;

}  // namespace

Sharer::Sharer(const SharerOptions& options, Member self)
    : host_print_(options.host),
      self_(self),
      gives_(options.upload_limit != 0),
      store_(options.store_bytes),
      downloads_(gives_, self),
      uploads_(options.upload_limit) {}

void Sharer::handle_offer(const Offer& offer) {
    if (offer_ || !is_genuine(offer, host_print_)) return;
    offer_ = offer;
    has_news_ = true;
    tell_all(offer);
}

void Sharer::handle_connection(Member member) {
    roster_[member] = {};
    if (is_host(member)) host_lost_at_.reset();
    if (offer_) letters_.push_back({member, *offer_});
    for (const std::string& name : store_.names()) {
        if (passes_on(*store_.find(name))) letters_.push_back({member, Holding{true, name}});
    }
    plan_due_ = {};
}

void Sharer::handle_disconnection(WallTime now, Member member, bool said_goodbye) {
    if (is_host(member))
        host_lost_at_ = said_goodbye ? now : host_lost_at_.value_or(now + host_patience);
    if (roster_.erase(member) == 0) return;
    downloads_.forget(member);
    uploads_.forget(member);
    std::erase_if(letters_, [member](const Letter& letter) { return letter.to == member; });

    plan_due_ = {};
}

void Sharer::handle_message(WallTime now, Member from, const Message& message) {
    if (!roster_.contains(from)) return;
    if (const auto* offer = std::get_if<Offer>(&message)) {
        handle_offer(*offer);
    } else if (const auto* holding = std::get_if<Holding>(&message)) {
        hear_holding(from, *holding);
    } else if (const auto* ask = std::get_if<Ask>(&message)) {
        hear_ask(now, from, *ask);
    } else if (const auto* cancel = std::get_if<Cancel>(&message)) {
        uploads_.cancel(from, cancel->id);
    } else {
        hear_answer(now, from, message);
    }
    if (!std::holds_alternative<Piece>(message)) plan_due_ = {};
}

void Sharer::hear_holding(Member from, const Holding& holding) {
    std::set<std::string>& holdings = roster_[from];
    if (!holding.holds) holdings.erase(holding.name);
    if (holding.holds && holdings.size() <= 2 * Store::most_chunks) holdings.insert(holding.name);
}

void Sharer::hear_ask(WallTime now, Member from, const Ask& ask) {
    const auto refuse = [&](Reason reason) { letters_.push_back({from, Refusal{ask.id, reason}}); };
    const auto& queue = uploads_.queue();
    if (!gives_ || std::ranges::count(queue, from, &Uploads::Upload::to) >= most_asks_of_one)
        return refuse(Reason::busy);
    if (is_host(self_)) {
        if (!is_elsewhere(now, from, ask)) return uploads_.add(now, from, ask, nullptr);
        uploads_.hurry(ask.name, now + ask.lead);
        return refuse(Reason::elsewhere);
    }
    ChunkPtr chunk = store_.find(ask.name);
    if (!chunk || (queue.size() >= longest_queue && ask.lead >= urgent_lead))
        return refuse(Reason::busy);
    uploads_.add(now, from, ask, std::move(chunk));
}

/// Friends who are in step want each chunk at the same moment, and the host should send it once.
bool Sharer::is_elsewhere(WallTime now, Member from, const Ask& ask) const {
    const auto is_slow = [&](Member member) {
        return std::ranges::any_of(uploads_.queue(), [&](const auto& upload) {
            return upload.to == member && upload.began && now - *upload.began > first_copy_time;
        });
    };
    const bool is_on_its_way = std::ranges::any_of(uploads_.queue(), [&](const auto& upload) {
        return upload.ask.name == ask.name && upload.ask.passes_on && upload.to != from &&
               !(ask.insists && is_slow(upload.to));
    });
    const auto seeded = seeded_.find(ask.name);
    if (is_on_its_way || (seeded != seeded_.end() && now - seeded->second < spreading_time))
        return true;
    return !ask.insists && std::ranges::any_of(roster_, [&](const auto& each) {
        return each.first != from && each.second.contains(ask.name);
    });
}

void Sharer::hear_answer(WallTime now, Member from, const Message& message) {
    const auto arrival = downloads_.hear(now, from, is_host(from), message);
    if (!arrival) return;
    const auto& [name, is_shared, outcome] = *arrival;
    const auto* chunk = std::get_if<ChunkPtr>(&outcome);
    if (chunk != nullptr && !is_genuine(name, **chunk, offer_->key)) {
        notices_.emplace_back(
            "someone in the room sent a part of the film that is not the host's, so nothing more "
            "is taken from them");
        banned_.insert(from);
        return handle_disconnection(now, from, true);
    }
    has_news_ = demand_.answer(name, outcome) || has_news_;
    plan_due_ = {};
    if (chunk == nullptr || !is_shared) return;
    const std::vector<std::string> dropped = store_.add(name, *chunk);
    if (!gives_) return;
    if (passes_on(**chunk)) tell_all(Holding{true, name});
    for (const std::string& each : dropped) tell_all(Holding{false, each});
}

Demand::Ticket Sharer::wish(Wish wish) {
    plan_due_ = {};
    return demand_.add(std::move(wish), store_);
}

std::optional<Outcome> Sharer::take(WallTime now, Demand::Ticket ticket) {
    return demand_.take(now, ticket);
}

void Sharer::cancel(Demand::Ticket ticket) {
    plan_due_ = {};
    demand_.cancel(ticket);
}

void Sharer::handle_read(const std::string& name, const Outcome& outcome) {
    std::ranges::move(uploads_.supply(name, outcome), std::back_inserter(letters_));
}

std::optional<Letter> Sharer::poll_letter(WallTime now, const Uploads::HasRoom& has_room) {
    if (offer_ && now >= plan_due_) plan(now);
    if (letters_.empty()) {
        return uploads_.poll(now, has_room, [&](const Uploads::Upload& done) {
            if (is_host(self_) && done.ask.passes_on) seeded_[done.ask.name] = now;
        });
    }
    Letter letter = std::move(letters_.front());
    letters_.pop_front();
    return letter;
}

void Sharer::plan(WallTime now) {
    plan_due_ = now + planning_period;
    std::erase_if(seeded_, [now](const auto& each) { return now - each.second > spreading_time; });
    if (is_host(self_)) return;
    if (!roster_.contains(offer_->host) && !host_lost_at_) host_lost_at_ = now + host_patience;
    const std::vector<Demand::Item> missing = demand_.missing(now, store_);
    downloads_.plan(now, missing, roster_, offer_->host, letters_);
    if (host_lost_at_ && now >= *host_lost_at_) fail_what_is_lost(now, missing);
}

/// Not before it is due, so that all that has arrived is played.
void Sharer::fail_what_is_lost(WallTime now, std::span<const Demand::Item> missing) {
    std::vector<std::string> lost;
    for (const Demand::Item& item : missing) {
        const std::string& name = item.entry->name;
        const auto holds = [&name](const auto& each) { return each.second.contains(name); };
        if (item.is_awaited && item.entry->due <= now && std::ranges::none_of(roster_, holds))
            lost.push_back(name);
    }
    for (const std::string& name : lost) {
        has_news_ = demand_.answer(
            name, Refusal{0, Reason::failed,
                          "the host has left, and nobody here has this part of the film"});
    }
}

void Sharer::tell_all(const Message& message) {
    for (const auto& [member, holdings] : roster_) letters_.push_back({member, message});
}

bool Sharer::has_backlog() const {
    return std::ranges::any_of(uploads_.queue(),
                               [](const Uploads::Upload& each) { return each.chunk != nullptr; });
}

Traffic Sharer::traffic() const {
    Traffic traffic = downloads_.traffic();
    traffic.given = uploads_.given_bytes();
    return traffic;
}

}  // namespace tutti::sync::share
