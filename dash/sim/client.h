#pragma once

#include "dash/abr/adaptation.h"
#include "dash/abr/quality_log.h"
#include "dash/sim/content.h"

namespace tutti::dash::sim {

struct Setup {
    abr::Algorithm algorithm = abr::Algorithm::automatic;
    Content content;
    Duration round_trip = 70ms;
    Duration capacity = abr::default_capacity;
};

/// What became of one viewing.
struct Session {
    abr::QualityLog quality;
    std::vector<int> levels;  // by segment
    Duration start_delay{};
    Duration stalled{};
    int stalls = 0;
    Duration duration{};
    double downloaded = 0;  // bytes, as are those below
    double offered = 0;     // by the link
    double played = 0;
    double mean_memory = 0;
    double peak_memory = 0;

    struct Moment {
        Duration time{};
        double link_rate = 0;
        Duration buffer{};
        std::optional<int> level;  // none while nothing plays
    };
    std::vector<Moment> history;
};

/// The product's adaptation and buffer, with arithmetic for the network and the decoder.
class Client {
public:
    Client(const Setup& setup, bool keeps_history);

    bool is_done() const { return playhead_ >= end_; }
    /// Does what is due at this instant.
    void act();
    bool is_receiving() const { return download_ && download_->elapsed >= setup_.round_trip; }
    /// How long nothing but the passing of time happens, at `rate` bit/s.
    Duration quiet_time(double rate) const;
    /// `rate` is this client's share of `link_rate`.
    void advance(Duration now, Duration span, double rate, double link_rate);

    Session finish() &&;

private:
    struct Download {
        abr::Order order;
        double size = 0;
        double received = 0;
        Duration elapsed{};
    };

    void watch_download();
    void store(const Download& download);
    void play();
    void begin_download();
    MediaTime buffered_until() const { return buffer_.covered_until(playhead_); }

    const Setup& setup_;
    const MediaTime end_;
    const bool keeps_history_;
    abr::Adaptation adaptation_;
    SegmentBuffer buffer_;
    std::optional<Download> download_;
    MediaTime playhead_;
    MediaTime decoded_until_;
    bool playing_ = false;
    Session session_;
};

}  // namespace tutti::dash::sim
