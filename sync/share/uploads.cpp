#include "sync/share/uploads.h"

#include <algorithm>
#include <set>

namespace tutti::sync::share {
namespace {

/// Before this, an upload's pace shows slow start and the tail of the one before it.
constexpr Duration least_evidence = 500ms;
constexpr Duration last_moment = 1s;
constexpr std::size_t most_at_once = 4;
/// Manifests and sound need not wait their turn.
constexpr std::size_t small_bytes = 96 << 10;
constexpr std::size_t most_reads = 4;
/// With this much waiting to be sent, only what is overdue is read.
constexpr std::size_t most_waiting_bytes = 24 << 20;

}  // namespace

void Uploads::add(WallTime now, Member to, Ask ask, ChunkPtr chunk) {
    const WallTime due = now + ask.lead;
    queue_.push_back({to, std::move(ask), due, std::move(chunk)});
    sort();
}

void Uploads::hurry(const std::string& name, WallTime due) {
    for (Upload& upload : queue_) {
        if (upload.ask.name == name) upload.due = std::min(upload.due, due);
    }
    sort();
}

void Uploads::cancel(Member to, AskId id) {
    std::erase_if(queue_, [=](const Upload& each) { return each.to == to && each.ask.id == id; });
}

void Uploads::forget(Member member) {
    std::erase_if(queue_, [member](const Upload& each) { return each.to == member; });
}

std::vector<std::string> Uploads::unread() const {
    std::vector<std::string> names;
    std::size_t waiting_bytes = 0;
    for (const Upload& upload : queue_) {
        const bool has_room = names.size() < most_reads &&
                              (waiting_bytes < most_waiting_bytes || upload.ask.lead == 0s);
        if (upload.chunk) {
            waiting_bytes += upload.chunk->body.size();
        } else if (has_room && std::ranges::count(names, upload.ask.name) == 0) {
            names.push_back(upload.ask.name);
        }
    }
    return names;
}

std::vector<Letter> Uploads::supply(const std::string& name, const Outcome& outcome) {
    const auto awaits = [&](const Upload& each) { return !each.chunk && each.ask.name == name; };
    std::vector<Letter> refusals;
    for (Upload& upload : queue_) {
        if (!awaits(upload)) continue;
        if (const auto* refusal = std::get_if<Refusal>(&outcome)) {
            refusals.push_back({upload.to, Refusal{upload.ask.id, refusal->reason, refusal->text}});
        } else {
            upload.chunk = std::get<ChunkPtr>(outcome);
        }
    }
    std::erase_if(queue_, awaits);
    return refusals;
}

std::optional<Letter> Uploads::poll(WallTime now, const HasRoom& has_room,
                                    const std::function<void(const Upload&)>& on_done) {
    bool is_taken = false;
    bool is_reserved = false;  // but for one at its last moment
    std::set<Member> held_up;
    for (auto upload = queue_.begin(); upload != queue_.end(); ++upload) {
        if (!upload->chunk) continue;
        const bool is_small = upload->chunk->body.size() <= small_bytes;
        if (!is_small && (is_taken || (is_reserved && upload->due > now + last_moment))) continue;
        if (has_room(upload->to)) {
            auto letter = advance(now, *upload);
            if (letter && upload->sent == upload->chunk->body.size()) {
                if (!is_small) gauge_uplink(now, *upload);
                on_done(*upload);
                queue_.erase(upload);
            }
            return letter;
        }
        // One that has not begun waits behind what that member was sent before.
        const bool is_new = upload->began && now - *upload->began < least_evidence;
        if (is_small) continue;
        held_up.insert(upload->to);
        is_taken = is_new || held_up.size() >= most_at_once;
        is_reserved = is_reserved || (upload->ask.passes_on && fills_uplink(now, *upload));
    }
    return std::nullopt;
}

/// One that is slower is held up at the other end, and loses nothing if the next runs beside it.
bool Uploads::fills_uplink(WallTime now, const Upload& upload) const {
    const double at_half_speed = 2 * static_cast<double>(upload.sent) / uplink_bytes_per_s_;
    return upload.began && now - *upload.began < least_evidence + from_seconds(at_half_speed);
}

/// A short upload may fit into the connection's window, and so would seem to take no time.
void Uploads::gauge_uplink(WallTime now, const Upload& done) {
    const Duration span = std::max<Duration>(now - done.began.value_or(now), least_evidence);
    uplink_bytes_per_s_ =
        std::max(0.8 * uplink_bytes_per_s_,
                 static_cast<double>(given_ - done.given_before) / to_seconds(span));
}

std::optional<Letter> Uploads::advance(WallTime now, Upload& upload) {
    const Chunk& chunk = *upload.chunk;
    if (!upload.began) {
        upload.began = now;
        upload.given_before = given_;
        return Letter{upload.to, Head{upload.ask.id, static_cast<std::uint32_t>(chunk.body.size()),
                                      chunk.file_size, chunk.signature, chunk.made_in}};
    }
    const ByteView part =
        ByteView(chunk.body)
            .subspan(upload.sent, std::min(max_piece_bytes, chunk.body.size() - upload.sent));
    if (limit_) {
        const Duration burst =
            std::max<Duration>(100ms, from_seconds(2 * 8.0 * max_piece_bytes / *limit_));
        if (!throttle_.admit(8 * static_cast<double>(part.size()), {*limit_, burst}, now))
            return std::nullopt;
    }
    upload.sent += part.size();
    given_ += part.size();
    return Letter{upload.to, Piece{upload.ask.id, {part.begin(), part.end()}}};
}

void Uploads::sort() {
    std::ranges::stable_sort(queue_, {}, &Upload::due);
}

}  // namespace tutti::sync::share
