#include "sync/outlook.h"

#include "base/text.h"
#include "sync/peer.h"

namespace tutti::sync {
namespace {

Outlook::Friend friend_of(const Neighbour& neighbour, const Attendance& present,
                          const Authority& authority) {
    return {.id = neighbour.id,
            .name = neighbour.name,
            .presence = present.presence_of(neighbour),
            .gap = neighbour.condition.bearing.value_or(Bearing{}).gap_ms * 1ms,
            .direct = neighbour.direct,
            .round_trip = neighbour.clock.round_trip(),
            .is_host = neighbour.incarnation == authority.charter().host,
            .may_steer = authority.may_steer(neighbour),
            .is_ready = present.is_ready(neighbour)};
}

std::optional<Outlook::ReadyCheck> check_of(const Peer& peer, WallTime now) {
    const RoomState& state = *peer.state();
    Outlook::ReadyCheck check{.asker = peer.name_of(state.revision.author)};
    if (state.is_counting_down(now)) {
        check.we_are_ready = true;
        check.starts_at = state.at;
        return check;
    }
    if (state.prelude != Prelude::ready_check) return std::nullopt;
    check.we_are_ready = peer.seat().is_ready(state);
    for (const Neighbour* each : peer.attendance(now).unready())
        check.awaited.push_back(each->name);
    return check;
}

}  // namespace

Outlook outlook_of(const Peer& peer, WallTime now) {
    const Board& board = peer.board();
    Outlook outlook{.is_restricted = board.authority().is_restricted(),
                    .may_steer = board.authority().may_steer(),
                    .is_out = peer.is_out()};
    if (!peer.state()) return outlook;

    const Attendance present = peer.attendance(now);
    const Neighbours neighbours = peer.overlay().neighbours();
    for (const Neighbour* neighbour : neighbours)
        outlook.friends.push_back(friend_of(*neighbour, present, board.authority()));
    outlook.is_cut_off =
        !neighbours.empty() && std::ranges::all_of(neighbours, [&](const Neighbour* each) {
            return present.is_silent(*each);
        });
    outlook.is_stranded = peer.overlay().is_stranded();
    for (const Remark& line : peer.chat())
        outlook.chat.push_back({line.key, line.name, line.text, board.is_own(line)});
    for (const QueueItem* item : board.queue().waiting(peer.state()->film.item()))
        outlook.queue.push_back({item->id, printable(item->title), printable(item->added_by)});
    if (!peer.is_out()) {
        outlook.check = check_of(peer, now);
        outlook.undo = peer.last_seek();
    }
    return outlook;
}

}  // namespace tutti::sync
