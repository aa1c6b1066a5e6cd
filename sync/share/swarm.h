#pragma once

#include <condition_variable>
#include <mutex>

#include "base/error.h"
#include "sync/net/association.h"
#include "sync/share/breather.h"
#include "sync/share/sharer.h"
#include "sync/share/supplier.h"

namespace tutti::sync::share {

/// What the host brings to the swarm.
struct Hosting {
    SigningKey key;
    std::string url;
    std::string title;
    Supplier::Read read;
    /// Is told every second or two for which share of the time the uplink had more to send.
    std::function<void(double)> on_uplink;
};

struct SwarmOptions {
    SharerOptions sharer;
    std::optional<Hosting> hosting;
};

/// A Sharer on real connections and the real clock.
class Swarm {
public:
    struct Packet {
        Member member = 0;
        Bytes bytes;
    };
    struct Output {
        /// The neighbours are to be sent the time, ahead of the packets.
        bool tells_time = false;
        std::vector<Packet> packets;
        std::vector<std::string> notices;
    };
    /// `elapsed` is what the bytes take at the swarm's rate or, while there are none, the wait.
    using Watch = std::function<void(Downloads::Progress, Duration elapsed)>;

    /// `wake` asks, from any thread, for a call of poll().
    Swarm(const SwarmOptions& options, Member self, std::function<void()> wake);

    // For the room's thread.
    void handle_packet(Member from, ByteView bytes);
    /// Call it every few milliseconds, with the neighbours who share and those who said goodbye.
    void handle_tick(const std::vector<Member>& present, const std::vector<Member>& departed);
    Output poll();

    // For any thread. Those with a stop token throw Cancelled.
    /// None if it has not come by then.
    std::optional<Offer> await_offer(WallTime deadline, const std::stop_token& stop);
    /// Waits for the wish's first chunk. `watch` is called now and then, and may throw.
    Outcome fetch(Wish wish, const Watch& watch, const std::stop_token& stop);
    Duration time_for(std::size_t bytes) const;
    Traffic traffic() const;

private:
    void read_from(WallTime now, Member member, Association& association);
    void measure_uplink(WallTime now);

    const std::function<void()> wake_;
    const std::function<void(double)> on_uplink_;

    mutable std::mutex mutex_;
    std::condition_variable_any changed_;
    Sharer sharer_;  // guarded by mutex_

    // The room's thread alone touches these.
    std::map<Member, Association> associations_;
    Breather breather_;
    WallTime measuring_since_ = WallClock::now();
    int ticks_ = 0;
    int busy_ticks_ = 0;
    std::optional<Supplier> supplier_;
};

}  // namespace tutti::sync::share
