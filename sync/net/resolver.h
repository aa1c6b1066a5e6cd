#pragma once

#include <stop_token>

#include "sync/address.h"

namespace tutti::sync {

/// The IP address of a host, IPv4 if it has one, as most peers do. Throws Error or Cancelled.
Address resolve(const Address& address, const std::stop_token& stop);

}  // namespace tutti::sync
