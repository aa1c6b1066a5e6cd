#pragma once

#include "player/decode/scaler.h"

namespace tutti::player {

/// The picture in a form that SDL shows in the right colours: 8-bit 4:2:0, and BT.601 in either
/// range or BT.709 in limited range, as its tags then say. Most are so already, and are not copied.
dash::Frame presentable(dash::Frame picture, Scaler& scaler);

}  // namespace tutti::player
