#include "base/temporary_folder.h"

#include <cerrno>
#include <cstdlib>

#include "base/error.h"

namespace tutti {

TemporaryFolder::TemporaryFolder() {
    std::error_code error;
    std::string name = std::filesystem::temp_directory_path(error) / "tutti-XXXXXX";
    if (!error && mkdtemp(name.data()) == nullptr) error = {errno, std::generic_category()};
    if (error)
        throw Error("cannot make a temporary folder: {}; point TMPDIR at a writable one",
                    error.message());
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

}  // namespace tutti
