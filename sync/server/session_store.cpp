#include "sync/server/session_store.h"

#include <fmt/format.h>
#include <sodium.h>

#include "base/text.h"

namespace tutti::sync {

Identity::Identity(const relay::Token& token) {
    std::array<std::uint8_t, 16> hash{};
    crypto_generichash(hash.data(), hash.size(), token.data(), token.size(), nullptr, 0);
    text_ = to_hex(hash);
}

std::string address_list(const std::vector<Address>& addresses) {
    std::string list;
    for (const Address& address : addresses) {
        if (!list.empty()) list += ',';
        list += to_string(address);
    }
    return list;
}

std::vector<SessionObject::Identifier> identifiers_of(std::string_view address_list,
                                                      const std::string& nat) {
    std::vector<SessionObject::Identifier> identifiers;
    for (const std::string_view text : split(address_list, ',')) {
        if (const auto address = parse_address(text)) identifiers.push_back({*address, nat});
    }
    return identifiers;
}

}  // namespace tutti::sync
