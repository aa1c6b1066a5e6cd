#pragma once

#include "dash/media/container.h"
#include "dash/media/demux.h"

namespace tutti::dash {

/// Cuts a whole media file into segments as it is read, by the container's own means of seeking:
/// WebM's cues, MP4's sample tables, or bisection. After an exception it is of no more use.
class FileReader {
public:
    struct Cut {
        Demuxed media;
        MediaTime start;
        MediaTime end;  // `forever` at the end of the file
    };

    /// Segments begin on key frames of the `lead` track. `offset` is added to every timestamp.
    FileReader(ByteSource& source, Kind lead, Duration offset);

    /// The segment that holds `time`. Throws Error if the file is damaged.
    Cut read(MediaTime time);

private:
    bool is_cut_point(const Container::Sample& sample) const;
    void seek(MediaTime time);

    Container container_;
    Kind lead_;
    MediaTime beginning_;
    std::optional<MediaTime> position_;  // where the last cut ended
    std::optional<Container::Sample> next_;
};

}  // namespace tutti::dash
