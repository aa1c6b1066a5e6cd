#pragma once

#include <deque>
#include <map>

#include "dash/abr/measurement.h"
#include "dash/load/connection.h"
#include "dash/manifest/locate.h"
#include "dash/media/file_reader.h"
#include "dash/net/remote_file.h"

namespace tutti::dash {

/// Turns a place in a representation into packets, whatever its layout. All methods that take a
/// stop token throw what Connection::persist does.
class SegmentSource {
public:
    /// Asked now and then with what a request has brought, and the bytes expected. It may throw to
    /// abandon the job.
    using Watch = std::function<void(abr::Measurement, std::optional<std::uint64_t>)>;

    struct Job {
        Rung rung;
        SegmentAddress address;
        MediaTime time;  // the position that is wanted, inside the address
        WallTime due;    // when playback needs that
        /// If set, the segment is read in chunks, and offered as it grows.
        std::function<void(Demuxed&)> offer;
        Watch watch;
        bool once = false;  // no retries
    };
    struct Download {
        Demuxed media;
        MediaTime start;
        MediaTime end;
        /// What the link carried, for all tracks, while the segment came in.
        abr::Measurement transfer;
    };

    SegmentSource(Kind kind, Connection& connection) : kind_(kind), connection_(connection) {}

    /// The representation, with its segments listed if it is a single file with an index of them.
    const Representation& indexed(const Rung& rung, std::stop_token stop);
    Download load(const Job& job, std::stop_token stop);

    /// Whether the server has the segment at `time`, found by asking for one byte.
    bool exists(const Rung& rung, MediaTime time, std::stop_token stop);
    bool can_initialize(const Rung& rung, std::stop_token stop);

private:
    struct OpenFile {
        OpenFile(std::string name, RemoteFile::Get get, std::uint64_t block_size, Kind lead,
                 Duration offset)
            : key(std::move(name)),
              bytes(std::move(get), block_size),
              reader(bytes, lead, offset) {}

        std::string key;
        RemoteFile bytes;
        FileReader reader;
    };

    Download load_segment(const Job& job, std::stop_token stop);
    Download cut_from_file(const Job& job, std::stop_token stop);
    ByteView initialization(const Rung& rung, const Watch& watch, std::stop_token stop);
    void keep_in_place(Demuxed& media, const SegmentAddress& address);

    Kind kind_;
    Connection& connection_;
    std::deque<std::pair<Resource, Bytes>> initializations_;  // the most recent few
    std::map<std::string, Representation> indexed_;
    std::deque<std::unique_ptr<OpenFile>> files_;  // the most recent few
    std::stop_token file_stop_;                    // of the job that is reading one
    Duration shift_{};                             // that last brought misplaced timestamps home
};

}  // namespace tutti::dash
