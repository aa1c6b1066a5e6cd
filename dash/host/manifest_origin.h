#pragma once

#include <memory>

#include "dash/host/origin.h"

namespace tutti::dash::host {

/// A packed film on this machine. Only the files that its manifest lists can be read, and they must
/// lie in its folder or below. Throws Error, or Cancelled.
std::shared_ptr<Origin> open_manifest(const std::string& path, const std::stop_token& stop);

}  // namespace tutti::dash::host
