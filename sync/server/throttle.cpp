#include "sync/server/throttle.h"

#include <algorithm>

#include <sodium.h>

#include "sync/address.h"
#include "sync/room_key.h"

namespace tutti::sync {

Secret random_secret() {
    Secret secret{};
    fill_randomly(secret);
    return secret;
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
