#pragma once

#include <map>
#include <set>

#include "sync/wire/share.h"

namespace tutti::sync::share {

/// The members that we are connected to, each with the chunks that it offers.
using Roster = std::map<Member, std::set<std::string>>;

}  // namespace tutti::sync::share
