#include "dash/host/file/segment_cache.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fstream>

#include <sys/file.h>
#include <unistd.h>

namespace tutti::dash::host {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view folder_prefix = "film-";

fs::path cache_root() {
    const auto variable = [](const char* name) {
        const char* value = std::getenv(name);
        return fs::path(value != nullptr ? value : "");
    };
    if (const fs::path cache = variable("XDG_CACHE_HOME"); cache.is_absolute())
        return cache / "tutti";
    if (const fs::path home = variable("HOME"); home.is_absolute()) return home / ".cache/tutti";
    return fmt::format("/tmp/tutti-{}", getuid());
}

[[noreturn]] void fail(std::error_code cause = {errno, std::generic_category()}) {
    const bool is_full = cause.value() == ENOSPC || cause.value() == EDQUOT;
    throw Error("cannot write to the cache in {}: {}", cache_root().string(),
                is_full ? "the disk is full; make room, or set XDG_CACHE_HOME" : cause.message());
}

}  // namespace

SegmentCache::~SegmentCache() {
    if (std::error_code ignored; !folder_.empty()) fs::remove_all(folder_, ignored);
}

void SegmentCache::remove_abandoned() {
    const fs::path root = cache_root();
    const FolderLock no_newcomers = lock_folder(root, LOCK_EX);
    std::error_code error;
    for (fs::directory_iterator entry(root, error); entry != end(entry); entry.increment(error)) {
        if (entry->path().filename().string().starts_with(folder_prefix) &&
            lock_folder(entry->path(), LOCK_EX | LOCK_NB))
            fs::remove_all(entry->path(), error);
    }
}

std::optional<Bytes> SegmentCache::find(const std::string& name) {
    const std::scoped_lock lock(mutex_);
    const auto entry = std::ranges::find(entries_, name, &Entry::name);
    if (entry == entries_.end()) return std::nullopt;
    Bytes bytes(entry->size);
    std::ifstream file(folder_ / name, std::ios::binary);
    if (!file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) {
        remove(entry);  // someone has tidied up
        return std::nullopt;
    }
    entries_.splice(entries_.end(), entries_, entry);
    return bytes;
}

void SegmentCache::store(const std::string& name, ByteView bytes) {
    const std::scoped_lock lock(mutex_);
    if (bytes.size() > most_bytes_) return;
    if (std::error_code ignored; !fs::exists(folder_, ignored)) make_folder();
    while (bytes_ + bytes.size() > most_bytes_) remove(entries_.begin());

    const fs::path path = folder_ / name;
    const Handle<std::FILE, std::fclose> file(std::fopen(path.c_str(), "we"));
    if (!file || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
        std::fflush(file.get()) != 0) {
        const std::error_code cause(errno, std::generic_category());
        unlink(path.c_str());
        fail(cause);
    }
    entries_.push_back({name, bytes.size()});
    bytes_ += bytes.size();
}

/// Null if the lock cannot be had.
SegmentCache::FolderLock SegmentCache::lock_folder(const fs::path& folder, int operation) {
    FolderLock lock(opendir(folder.c_str()));
    if (lock && flock(dirfd(lock.get()), operation) != 0) lock.reset();
    return lock;
}

void SegmentCache::make_folder() {
    const fs::path root = cache_root();
    std::error_code error;
    fs::create_directories(root, error);
    if (error) fail(error);
    // Until it is locked, the new folder would look abandoned.
    const FolderLock no_sweeping = lock_folder(root, LOCK_SH);
    std::string name = root / fmt::format("{}XXXXXX", folder_prefix);
    if (mkdtemp(name.data()) == nullptr) fail();
    folder_ = name;
    lock_ = lock_folder(folder_, LOCK_EX);
}

void SegmentCache::remove(std::list<Entry>::iterator entry) {
    unlink((folder_ / entry->name).c_str());
    bytes_ -= entry->size;
    entries_.erase(entry);
}

}  // namespace tutti::dash::host
