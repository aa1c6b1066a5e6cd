#include "sync/share/downloads.h"

#include <algorithm>

namespace tutti::sync::share {
namespace {

/// Before one who said no is asked for the same chunk again.
constexpr Duration rebuff_pause = 250ms;
constexpr Duration rebuff_memory = 30s;
/// A friend who sends nothing for this long is given up on. The host may be encoding.
constexpr Duration longest_silence = 5s;
/// An answer that has not begun by then is waiting for its turn.
constexpr Duration longest_queueing = 250ms;
/// One who was slow gets another chance as the memory fades.
constexpr Duration repute_half_life = 15s;
/// A host who takes this long over a chunk is encoding, and is asked in order for a while.
constexpr Duration slow_making = 200ms;
constexpr Duration in_order_for = 60s;

AskId id_of(const Message& message) {
    if (const auto* head = std::get_if<Head>(&message)) return head->id;
    if (const auto* piece = std::get_if<Piece>(&message)) return piece->id;
    return std::get<Refusal>(message).id;
}

}  // namespace

void Downloads::plan(WallTime now, std::span<const Demand::Item> missing, const Roster& roster,
                     Member host, std::deque<Letter>& letters) {
    host_ = host;
    account(now);
    withdraw(now, missing, roster, letters);
    std::map<Member, Source> all = sources(now, roster);
    std::vector<const Demand::Item*> items;
    std::vector<Need> needs;
    for (const Demand::Item& item : missing) {
        if (item.must_wait) continue;
        Need need = need_of(now, item, roster, all, host);
        if (item.is_shared) {
            items.push_back(&item);
            needs.push_back(std::move(need));
        } else if (need.asked.empty() && need.host_is_open && all.contains(host)) {
            letters.push_back(ask(now, item, host, true));
        }
    }
    const bool takes_turns = host_delivered_ && passes_on_ && roster.size() > 1;
    const Situation situation{needs, all.contains(host) ? &all[host] : nullptr,
                              takes_turns ? now - *host_delivered_ : Duration::max(),
                              now < in_order_until_};
    while (const auto choice = pick(situation, random_)) {
        letters.push_back(ask(now, *items[choice->need], choice->source, choice->insists));
        Source& source = all[choice->source];
        ++source.pending;
        needs[choice->need].asked.push_back(&source);
    }
}

void Downloads::withdraw(WallTime now, std::span<const Demand::Item> missing, const Roster& roster,
                         std::deque<Letter>& letters) {
    std::erase_if(rebuffs_,
                  [now](const auto& each) { return now - each.second.last > rebuff_memory; });
    const std::map<Member, Source> all = sources(now, roster);
    std::erase_if(transfers_, [&](const auto& each) {
        const Transfer& transfer = each.second;
        Repute& repute = reputes_[transfer.source];
        const bool is_silent = transfer.source != host_ &&
                               now - std::max(transfer.asked, repute.heard) > longest_silence;
        const bool is_wanted = std::ranges::any_of(
            missing, [&](const Demand::Item& item) { return item.entry->name == transfer.name; });
        if (is_wanted && !is_silent && !has_shorter_queue(now, transfer, roster, all)) return false;
        repute = {is_silent ? 1min : std::max(repute.pace, now - transfer.asked), now};
        letters.push_back({transfer.source, Cancel{each.first}});
        return true;
    });
}

/// Friends in step all turn to the first who has a chunk. Those still waiting move on to the next.
bool Downloads::has_shorter_queue(WallTime now, const Transfer& transfer, const Roster& roster,
                                  const std::map<Member, Source>& sources) const {
    const Duration waited = now - transfer.asked;
    if (transfer.size || transfer.source == host_ || waited < longest_queueing) return false;
    return std::ranges::any_of(roster, [&](const auto& each) {
        const Source& other = sources.at(each.first);
        return other.member != host_ && other.pending < most_pending && other.pace < waited &&
               each.second.contains(transfer.name) && is_open(now, other.member, transfer.name);
    });
}

std::map<Member, Source> Downloads::sources(WallTime now, const Roster& roster) const {
    std::map<Member, Source> all;
    for (const auto& [member, holdings] : roster) {
        Source& source = all[member] = {member};
        if (const auto known = reputes_.find(member); known != reputes_.end()) {
            const auto& [pace, heard] = known->second;
            source.pace =
                scaled(pace, std::exp2(-to_seconds(now - heard) / to_seconds(repute_half_life)));
        }
    }
    for (const auto& [id, transfer] : transfers_) {
        if (!transfer.is_shared) continue;
        Source& source = all.at(transfer.source);
        ++source.pending;
        source.pace = std::max(source.pace, now - transfer.asked);
    }
    return all;
}

Need Downloads::need_of(WallTime now, const Demand::Item& item, const Roster& roster,
                        const std::map<Member, Source>& sources, Member host) const {
    const std::string& name = item.entry->name;
    Need need{
        .tier = item.tier, .lead = item.entry->due - now, .host_is_open = is_open(now, host, name)};
    for (const auto& [member, holdings] : roster) {
        if (member == host || !holdings.contains(name)) continue;
        need.is_held = true;
        if (is_open(now, member, name)) need.holders.push_back(&sources.at(member));
    }
    for (const auto& [id, transfer] : transfers_) {
        if (transfer.name == name) need.asked.push_back(&sources.at(transfer.source));
    }
    if (const auto rebuff = rebuffs_.find({name, host}); rebuff != rebuffs_.end())
        need.declined_for = now - rebuff->second.first;
    return need;
}

bool Downloads::is_open(WallTime now, Member member, const std::string& name) const {
    const auto rebuff = rebuffs_.find({name, member});
    return rebuff == rebuffs_.end() || now - rebuff->second.last >= rebuff_pause;
}

Letter Downloads::ask(WallTime now, const Demand::Item& item, Member source, bool insists) {
    const auto& [name, due] = *item.entry;
    transfers_[++last_id_] = {name, item.is_shared, item.tier, source, now};
    return {source, Ask{last_id_, due - now, insists, passes_on_ && item.is_shared, name}};
}

std::optional<Downloads::Arrival> Downloads::hear(WallTime now, Member from, bool is_host,
                                                  const Message& message) {
    account(now);
    const auto* piece = std::get_if<Piece>(&message);
    if (piece != nullptr)
        (is_host ? traffic_.from_host : traffic_.from_friends) += piece->bytes.size();
    const auto place = transfers_.find(id_of(message));
    if (place == transfers_.end() || place->second.source != from) return std::nullopt;
    if (const auto* refusal = std::get_if<Refusal>(&message))
        return hear_refusal(now, place, is_host, *refusal);

    Transfer& transfer = place->second;
    Bytes& body = transfer.chunk.body;
    if (const auto* head = std::get_if<Head>(&message)) {
        if (transfer.size || (!is_host && head->size > taken_on_trust)) return std::nullopt;
        hear_head(now, transfer, is_host, *head);
    } else {
        if (!transfer.size) return std::nullopt;
        body.insert(body.end(), piece->bytes.begin(), piece->bytes.end());
        if (transfer.is_shared) throughput_.add_bytes(piece->bytes.size());
    }
    Repute& repute = reputes_[from];
    repute.heard = now;
    if (body.size() < *transfer.size) return std::nullopt;

    repute.pace = (std::min(repute.pace, 4 * (now - transfer.asked)) + (now - transfer.asked)) / 2;
    if (is_host && transfer.tier > 0) host_delivered_ = now;
    Transfer done = std::move(transfers_.extract(place).mapped());
    return Arrival{std::move(done.name), done.is_shared,
                   std::make_shared<const Chunk>(std::move(done.chunk))};
}

void Downloads::hear_head(WallTime now, Transfer& transfer, bool is_host, const Head& head) {
    transfer.size = head.size;
    if (transfer.is_shared && (is_picture_of_host(transfer) || !awaits_picture_of_host()))
        throughput_.end_wait(head.made_in);
    if (is_host && head.made_in > slow_making) in_order_until_ = now + in_order_for;
    transfer.chunk = {{}, head.file_size, head.signature};
    transfer.chunk.body.reserve(std::min<std::size_t>(head.size, taken_on_trust));
}

/// Only the host's word on the film is final.
std::optional<Downloads::Arrival> Downloads::hear_refusal(WallTime now, Transfers::iterator place,
                                                          bool is_host, const Refusal& refusal) {
    Transfer transfer = std::move(transfers_.extract(place).mapped());
    if (is_host && refusal.reason >= Refusal::Reason::missing)
        return Arrival{std::move(transfer.name), transfer.is_shared, refusal};
    rebuffs_.try_emplace({transfer.name, transfer.source}, now, now).first->second.last = now;
    return std::nullopt;
}

void Downloads::forget(Member member) {
    std::erase_if(transfers_, [member](const auto& each) { return each.second.source == member; });
    reputes_.erase(member);
}

Downloads::Progress Downloads::progress(const std::string& name) const {
    Progress best;
    for (const auto& [id, transfer] : transfers_) {
        if (transfer.name == name && transfer.size && transfer.chunk.body.size() >= best.received)
            best = {transfer.chunk.body.size(), *transfer.size};
    }
    return best;
}

/// The host may be encoding, and other answers cannot tell for how long.
bool Downloads::awaits_picture_of_host() const {
    return std::ranges::any_of(transfers_, [this](const auto& each) {
        return is_picture_of_host(each.second) && !each.second.size;
    });
}

void Downloads::account(WallTime now) {
    const Duration span = now - std::exchange(accounted_, now);
    const auto is_shared = [](const auto& each) { return each.second.is_shared; };
    const auto flows = [&](const auto& each) { return is_shared(each) && each.second.size; };
    if (std::ranges::any_of(transfers_, flows)) {
        throughput_.add_busy_time(span);
    } else if (std::ranges::any_of(transfers_, is_shared)) {
        throughput_.add_wait(span);
    }
}

}  // namespace tutti::sync::share
