#pragma once

#include <atomic>
#include <filesystem>
#include <list>
#include <mutex>
#include <optional>

#include <dirent.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/handle.h"

namespace tutti::dash::host {

/// Segments on the disk, in a folder of its own below $XDG_CACHE_HOME/tutti that is made on first
/// use and goes with this object. A lock on the folder tells it from one that a crash has left.
/// All methods are thread-safe.
class SegmentCache {
public:
    explicit SegmentCache(std::uint64_t most_bytes = 1 << 30) : most_bytes_(most_bytes) {}
    SegmentCache(const SegmentCache&) = delete;
    SegmentCache& operator=(const SegmentCache&) = delete;
    ~SegmentCache();

    static void remove_abandoned();

    /// A number for each film, to keep their names apart.
    int enrol() { return ++films_; }
    std::optional<Bytes> find(const std::string& name);
    /// Those that have gone unused the longest make room. Throws Error, as when the disk is full.
    void store(const std::string& name, ByteView bytes);

private:
    static void unlock(DIR* folder) { closedir(folder); }
    using FolderLock = Handle<DIR, unlock>;

    struct Entry {
        std::string name;
        std::size_t size = 0;
    };

    static FolderLock lock_folder(const std::filesystem::path& folder, int operation);
    void make_folder();
    void remove(std::list<Entry>::iterator entry);

    const std::uint64_t most_bytes_;
    std::atomic<int> films_ = 0;
    std::mutex mutex_;  // guards all below
    std::filesystem::path folder_;
    FolderLock lock_;
    std::list<Entry> entries_;  // the most recently used last
    std::uint64_t bytes_ = 0;
};

}  // namespace tutti::dash::host
