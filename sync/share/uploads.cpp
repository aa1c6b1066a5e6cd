#include "sync/share/uploads.h"

#include <algorithm>
#include <set>

namespace tutti::sync::share {
namespace {

/// An upload that has run this long may be held up at the other end, so the next runs beside it.
constexpr Duration brisk = 500ms;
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
    std::set<Member> held_up;
    for (auto upload = queue_.begin(); upload != queue_.end(); ++upload) {
        if (!upload->chunk) continue;
        const bool is_small = upload->chunk->body.size() <= small_bytes;
        if (!is_small && is_taken) continue;
        if (has_room(upload->to)) {
            auto letter = advance(now, *upload);
            if (letter && upload->sent == upload->chunk->body.size()) {
                on_done(*upload);
                queue_.erase(upload);
            }
            return letter;
        }
        // One that has not begun waits behind what that member was sent before.
        const bool is_brisk = upload->began && now - *upload->began < brisk;
        if (is_small) continue;
        held_up.insert(upload->to);
        is_taken = is_brisk || held_up.size() >= most_at_once;
    }
    return std::nullopt;
}

std::optional<Letter> Uploads::advance(WallTime now, Upload& upload) {
    const Chunk& chunk = *upload.chunk;
    if (!upload.began) {
        upload.began = now;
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
