#pragma once

#include "sync/share/demand.h"
#include "sync/share/roster.h"
#include "sync/share/scheduler.h"
#include "sync/share/throughput.h"

namespace tutti::sync::share {

struct Traffic {
    std::uint64_t from_host = 0;
    std::uint64_t from_friends = 0;
    std::uint64_t given = 0;
};

/// The requests that we have made: it keeps what the scheduler needs to know, acts on its picks and
/// puts the answers together.
class Downloads {
public:
    struct Arrival {
        std::string name;
        bool is_shared = false;
        Outcome outcome;
    };
    struct Progress {
        std::size_t received = 0;
        std::size_t size = 0;  // 0 until an answer has begun
    };

    Downloads(bool passes_on, std::uint64_t seed)
        : passes_on_(passes_on), random_(static_cast<std::uint32_t>(seed)) {}

    /// Appends the requests and cancellations that these wishes call for.
    void plan(WallTime now, std::span<const Demand::Item> missing, const Roster& roster,
              Member host, std::deque<Letter>& letters);
    /// Takes a Head, Piece or Refusal. A chunk that is returned has not been checked.
    std::optional<Arrival> hear(WallTime now, Member from, bool is_host, const Message& message);
    void forget(Member member);

    Progress progress(const std::string& name) const;
    const Throughput& throughput() const { return throughput_; }
    const Traffic& traffic() const { return traffic_; }

private:
    struct Transfer {
        std::string name;
        bool is_shared = false;
        int tier = 0;
        Member source = 0;
        WallTime asked;
        std::optional<std::size_t> size;
        Chunk chunk;
    };
    using Transfers = std::map<AskId, Transfer>;
    struct Repute {
        Duration pace{};
        WallTime heard;
    };
    struct Rebuff {
        WallTime first;
        WallTime last;
    };

    void withdraw(WallTime now, std::span<const Demand::Item> missing, const Roster& roster,
                  std::deque<Letter>& letters);
    bool has_shorter_queue(WallTime now, const Transfer& transfer, const Roster& roster,
                           const std::map<Member, Source>& sources) const;
    std::map<Member, Source> sources(WallTime now, const Roster& roster) const;
    Need need_of(WallTime now, const Demand::Item& item, const Roster& roster,
                 const std::map<Member, Source>& sources, Member host) const;
    bool is_open(WallTime now, Member member, const std::string& name) const;
    Letter ask(WallTime now, const Demand::Item& item, Member source, bool insists);
    void hear_head(WallTime now, Transfer& transfer, bool is_host, const Head& head);
    std::optional<Arrival> hear_refusal(WallTime now, Transfers::iterator place, bool is_host,
                                        const Refusal& refusal);
    bool is_picture_of_host(const Transfer& transfer) const {
        return transfer.source == host_ && transfer.tier > 0;
    }
    bool awaits_picture_of_host() const;
    void account(WallTime now);

    bool passes_on_;
    std::minstd_rand random_;
    Member host_ = 0;
    AskId last_id_ = 0;
    Transfers transfers_;
    std::map<Member, Repute> reputes_;
    std::map<std::pair<std::string, Member>, Rebuff> rebuffs_;
    std::optional<WallTime> host_delivered_;
    WallTime in_order_until_;
    WallTime accounted_;
    Throughput throughput_;
    Traffic traffic_;
};

}  // namespace tutti::sync::share
