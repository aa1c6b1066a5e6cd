#include "app/settings/private_file.h"

#include <array>
#include <cstdio>
#include <cstdlib>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/error.h"

namespace tutti::app {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_bytes = std::size_t{4} << 20;

template <typename Result>
Result checked(Result result) {
    if (result < 0) throw Error("{}", std::generic_category().message(errno));
    return result;
}

/// Unlike fs::canonical, it also follows a link to a file that does not exist yet.
fs::path link_target(fs::path path) {
    constexpr int most_links = 40;
    for (int links = 0; links < most_links; ++links) {
        std::error_code no_link;
        const fs::path target = fs::read_symlink(path, no_link);
        if (no_link) break;
        path = path.parent_path() / target;
    }
    return path;
}

int open_folder(const fs::path& folder) {
    fs::path so_far;
    for (const fs::path& part : folder) {
        so_far /= part;
        if (access(so_far.c_str(), F_OK) != 0 && mkdir(so_far.c_str(), S_IRWXU) != 0 &&
            errno != EEXIST)
            return -1;
    }
    return open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

}  // namespace

PrivateFile::PrivateFile(const fs::path& path)
    : path_(link_target(path)), folder_(checked(open_folder(path_.parent_path()))) {
    // Some network file systems cannot lock a folder. Writes are still whole there.
    while (flock(folder_.get(), LOCK_EX) != 0 && errno == EINTR) {
    }
}

std::string PrivateFile::read() const {
    // Opening a pipe would wait for a writer.
    const Descriptor file(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (file.get() < 0 && errno == ENOENT) return {};
    struct stat status {};
    checked(fstat(checked(file.get()), &status));
    if (!S_ISREG(status.st_mode)) throw Error("it is not a plain file");

    std::string text;
    std::array<char, 4096> block{};
    while (const ssize_t count = checked(::read(file.get(), block.data(), block.size()))) {
        text.append(block.data(), static_cast<std::size_t>(count));
        if (text.size() > most_bytes) throw Error("it is larger than {} MiB", most_bytes >> 20);
    }
    return text;
}

void PrivateFile::write(std::string_view text) const {
    std::string draft = path_.string() + ".new-XXXXXX";
    const Descriptor file(checked(mkostemp(draft.data(), O_CLOEXEC)));  // with mode 0600
    try {
        while (!text.empty())
            text.remove_prefix(
                static_cast<std::size_t>(checked(::write(file.get(), text.data(), text.size()))));
        checked(fsync(file.get()));
        checked(std::rename(draft.c_str(), path_.c_str()));
    } catch (const Error&) {
        unlink(draft.c_str());
        throw;
    }
    fsync(folder_.get());  // makes the new name last, where the file system can
}

fs::path PrivateFile::set_aside() const {
    for (int number = 1;; ++number) {
        std::string name = fmt::format("{}.damaged-{}", path_.string(), number);
        if (struct stat taken{}; lstat(name.c_str(), &taken) == 0) continue;
        checked(std::rename(path_.c_str(), name.c_str()));
        return name;
    }
}

}  // namespace tutti::app
