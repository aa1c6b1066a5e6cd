#include "dash/pack/destination.h"

#include <cerrno>
#include <cstdio>
#include <fstream>
#include <map>
#include <sstream>

#include <fnmatch.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/error.h"
#include "base/text.h"

namespace tutti::dash::pack {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view staging_name = ".tutti-unfinished";
constexpr std::string_view media_prefix = "media-";
constexpr const char* staged_manifest = "manifest.unfinished";

[[noreturn]] void fail(const fs::path& folder,
                       std::error_code cause = {errno, std::generic_category()}) {
    throw Error("cannot write to {}: {}", folder.string(), cause.message());
}

/// Empty if the folder cannot be read.
std::vector<fs::path> entries_of(const fs::path& folder) {
    std::vector<fs::path> entries;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); entry != end(entry); entry.increment(error))
        entries.push_back(entry->path());
    return entries;
}

/// By number.
std::map<std::uint64_t, fs::path> media_folders_in(const fs::path& folder) {
    std::map<std::uint64_t, fs::path> found;
    for (const fs::path& entry : entries_of(folder)) {
        const std::string name = entry.filename();
        if (!name.starts_with(media_prefix)) continue;
        if (const auto number = parse_number<std::uint32_t>(name.substr(media_prefix.size())))
            found[*number] = entry;
    }
    return found;
}

bool is_ours(const fs::path& file) {
    constexpr const char* pattern = "@(video|audio|text)-+([0-9])-@(init.mp4|+([0-9]).m4s)";
    return file.filename() == staged_manifest ||
           fnmatch(pattern, file.filename().c_str(), FNM_EXTMATCH) == 0;
}

std::string text_of(const fs::path& file) {
    std::ostringstream text;
    if (std::error_code ignored; fs::is_regular_file(file, ignored))
        text << std::ifstream(file).rdbuf();
    return text.str();
}

}  // namespace

Destination::Destination(fs::path folder, Options options, std::stop_token stop)
    : folder_(std::move(folder)),
      staging_(folder_ / staging_name),
      options_(std::move(options)),
      stop_(std::move(stop)) {
    std::error_code error;
    made_folder_ = fs::create_directories(folder_, error);
    if (error) fail(folder_, error);
    lock_.reset(opendir(folder_.c_str()));
    if (!lock_) fail(folder_);
    // A file system without locks gives another error, and is no reason to refuse.
    if (flock(dirfd(lock_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw Error("another tutti pack is writing to {}", folder_.string());
    check_manifest();

    remove_our_files(staging_);  // left by a run that was killed
    if (!fs::create_directory(staging_, error)) {
        if (error) fail(folder_, error);
        throw Error("{} is in the way; move or remove it", staging_.string());
    }
    // A new name each time, so that no cache or viewer mixes the segments of two films.
    const auto used = media_folders_in(folder_);
    media_folder_ = fmt::format("{}{}", media_prefix, used.empty() ? 1 : used.rbegin()->first + 1);
}

Destination::~Destination() {
    remove_our_files(staging_);
    if (made_folder_) rmdir(folder_.c_str());  // only if it is empty
}

void Destination::write(const std::string& name, ByteView bytes) {
    if (stop_.stop_requested()) throw Cancelled();
    const Handle<std::FILE, std::fclose> file(std::fopen((staging_ / name).c_str(), "wxe"));
    // Synced, or a power cut could leave the manifest on the disk without its segments.
    if (!file || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
        std::fflush(file.get()) != 0 || fsync(fileno(file.get())) != 0)
        fail(folder_);
}

void Destination::commit(std::string_view manifest) {
    write(staged_manifest, as_bytes(manifest));
    check_manifest();  // again, for hours may have passed
    const std::string old_manifest = text_of(folder_ / manifest_name);
    const auto old_folders = media_folders_in(folder_);

    const fs::path media = folder_ / media_folder_;
    if (std::rename(staging_.c_str(), media.c_str()) != 0) fail(folder_);
    staging_ = media;
    if (std::rename((media / staged_manifest).c_str(), (folder_ / manifest_name).c_str()) != 0)
        fail(folder_);
    staging_.clear();
    fsync(dirfd(lock_.get()));  // the old film must not go before the new one is on the disk

    for (const auto& [number, old] : old_folders) {
        if (old_manifest.find(fmt::format("\"{}/", old.filename().string())) != std::string::npos)
            remove_our_files(old);
    }
}

void Destination::check_manifest() const {
    const fs::path manifest = folder_ / manifest_name;
    std::error_code ignored;
    const fs::file_status status = fs::symlink_status(manifest, ignored);
    if (!fs::exists(status)) return;
    if (fs::is_directory(status)) throw Error("{} is a folder", manifest.string());
    if (fs::equivalent(manifest, options_.input, ignored))
        throw Error("{} is the input; choose another folder", manifest.string());
    if (!options_.replace)
        throw Error("{} exists; give --force to replace that film", manifest.string());
}

/// The subfolder goes too, unless someone has put other files there.
void Destination::remove_our_files(const fs::path& subfolder) const {
    std::error_code ignored;
    if (!fs::is_directory(fs::symlink_status(subfolder, ignored))) return;
    for (const fs::path& file : entries_of(subfolder)) {
        if (is_ours(file) && !fs::equivalent(file, options_.input, ignored)) unlink(file.c_str());
    }
    rmdir(subfolder.c_str());
}

}  // namespace tutti::dash::pack
