#include "dash/sim/client.h"

#include <algorithm>

#include "dash/abr/abandon.h"
#include "dash/media/layers.h"

namespace tutti::dash::sim {
namespace {

// As in the player.
constexpr Duration start_reserve = 800ms;
constexpr Duration decoding_lead = 350ms;

Segment segment_of(MediaTime start, Duration length, double bytes) {
    Segment segment{start, start + length};
    segment.samples.packets.emplace_back(av_packet_alloc())->size = static_cast<int>(bytes);
    return segment;
}

}  // namespace

Client::Client(const Setup& setup, bool keeps_history)
    : setup_(setup),
      end_(setup.content.length()),
      keeps_history_(keeps_history),
      adaptation_(setup.algorithm, {}) {}

void Client::act() {
    if (download_) watch_download();
    play();
    if (!download_) begin_download();
}

void Client::watch_download() {
    const auto& [order, size, received, elapsed] = *download_;
    const abr::Progress progress{{static_cast<std::uint64_t>(received), elapsed},
                                 static_cast<std::uint64_t>(size),
                                 order.time - playhead_};
    if (received >= size) {
        adaptation_.record(progress.so_far);
        store(*download_);
    } else if (order.enhances) {
        if (order.time >= decoded_until_) return;
    } else if (abr::should_abandon(progress, setup_.content.ladder, order.level,
                                   setup_.content.segment)) {
        adaptation_.record_abandoned(progress.so_far);
    } else {
        return;
    }
    download_.reset();
}

void Client::store(const Download& download) {
    const abr::Order& order = download.order;
    Segment segment = segment_of(order.time, setup_.content.segment, download.size);
    segment.level = order.level;
    segment.improvable = true;
    if (!order.enhances) {
        buffer_.fill(order.time, std::move(segment));
    } else if (order.time >= decoded_until_) {
        buffer_.replace(with_layer(buffer_.at(order.time), std::move(segment.samples)));
    }
}

void Client::play() {
    while (decoded_until_ <= playhead_ + decoding_lead) {
        const SegmentPtr segment = buffer_.at(decoded_until_);
        if (!segment) break;
        session_.quality.add(*segment);
        session_.levels.push_back(segment->level);
        session_.played += static_cast<double>(segment->bytes());
        decoded_until_ = segment->end;
        buffer_.keep_only(playhead_, end_);
    }
    if (playing_ && playhead_ >= buffered_until() && !is_done()) {
        playing_ = false;
        ++session_.stalls;
    }
    playing_ = playing_ || buffered_until() >= std::min(end_, playhead_ + start_reserve);
}

void Client::begin_download() {
    const MediaTime hole = buffered_until();
    const bool has_room = hole < end_ && hole - playhead_ < setup_.capacity;
    const auto order =
        adaptation_.next(buffer_, {.ladder = setup_.content.ladder,
                                   .playhead = playhead_,
                                   .decoding = decoded_until_ - 1ns,
                                   .hole = has_room ? std::optional(hole) : std::nullopt,
                                   .awaited = has_room && hole < playhead_ + abr::least_ahead,
                                   .capacity = setup_.capacity,
                                   .end = end_});
    if (!order) return;
    const int held = order->enhances ? setup_.content.size(order->time, order->level - 1) : 0;
    download_ = {
        *order,
        std::max(1.0, static_cast<double>(setup_.content.size(order->time, order->level) - held))};
}

Duration Client::quiet_time(double rate) const {
    Duration span = abr::Adaptation::patience;
    if (playing_) span = std::min(span, buffered_until() - playhead_);
    if (download_ && !is_receiving()) span = std::min(span, setup_.round_trip - download_->elapsed);
    if (is_receiving() && rate > 0)
        span = std::min(
            span,
            from_seconds(std::min(1.0, 8 * (download_->size - download_->received) / rate)) + 1ns);
    return span;
}

void Client::advance(Duration now, Duration span, double rate, double link_rate) {
    const auto memory = static_cast<double>(buffer_.bytes());
    if (keeps_history_) {
        session_.history.push_back(
            {now, link_rate, buffered_until() - playhead_,
             playing_ ? std::optional(buffer_.at(playhead_)->level) : std::nullopt});
    }
    session_.duration += span;
    session_.offered += link_rate / 8 * to_seconds(span);
    session_.mean_memory += memory * to_seconds(span);
    session_.peak_memory = std::max(session_.peak_memory, memory);
    if (is_receiving()) {
        const double bytes = rate / 8 * to_seconds(span);
        session_.downloaded += std::min(bytes, download_->size - download_->received);
        download_->received = std::min(download_->size, download_->received + bytes);
    }
    if (download_) download_->elapsed += span;
    if (playing_) {
        playhead_ += span;
    } else {
        (playhead_ == MediaTime{} ? session_.start_delay : session_.stalled) += span;
    }
}

Session Client::finish() && {
    session_.mean_memory /= to_seconds(session_.duration);
    return std::move(session_);
}

}  // namespace tutti::dash::sim
