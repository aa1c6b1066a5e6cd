#include "sync/server/throttle.h"

#include <algorithm>

#include <sodium.h>

#include "base/error.h"
#include "sync/address.h"

namespace tutti::sync {

Secret random_secret() {
    if (sodium_init() < 0) throw Error("libsodium cannot start");
    Secret secret{};
    randombytes_buf(secret.data(), secret.size());
    return secret;
}

bool Throttle::admit(double cost, Rate rate, WallTime now) {
    const WallTime spent =
        std::max(spent_until_, now - rate.burst) + from_seconds(cost / rate.per_s);
    if (spent > now) return false;
    spent_until_ = spent;
    return true;
}

std::string client_of(const std::string& ip) {
    Bytes bytes = ip_bytes(ip);
    bytes.resize(std::min<std::size_t>(bytes.size(), 8));
    return std::string(as_text(bytes));
}

Throttle& ClientThrottles::of(const std::string& ip) {
    const std::string client = client_of(ip);
    std::array<std::uint8_t, crypto_shorthash_BYTES> hash{};
    crypto_shorthash(hash.data(), as_bytes(client).data(), client.size(), secret_.data());
    return throttles_[ByteReader(hash).read<std::size_t>() % throttles_.size()];
}

}  // namespace tutti::sync
