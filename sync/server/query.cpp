#include "sync/server/query.h"

#include <algorithm>

#include <sodium.h>

#include "base/text.h"
#include "sync/server/sockets.h"

namespace tutti::sync {

Query::Query(std::string_view text) {
    for (const std::string_view pair : split(text, '&')) {
        const auto equals = std::min(pair.find('='), pair.size());
        values_.emplace(percent_decoded(pair.substr(0, equals)),
                        percent_decoded(pair.substr(std::min(equals + 1, pair.size()))));
    }
}

std::string Query::value(std::string_view name, const std::string& otherwise) const {
    const auto found = values_.find(name);
    return found != values_.end() ? found->second : otherwise;
}

std::string Query::session_key() const {
    return word("SessionKey", 128);
}

Identity Query::identity(const std::string& remote_ip) const {
    if (!has("Peer")) return Identity(address(remote_ip));
    const std::string hex = value("Peer");
    relay::Token token{};
    if (hex.size() != 2 * token.size() ||
        sodium_hex2bin(token.data(), token.size(), hex.data(), hex.size(), nullptr, nullptr,
                       nullptr) != 0)
        throw BadRequest("Peer must be 32 hexadecimal digits");
    return Identity(token);
}

Join Query::join(const std::string& remote_ip) const {
    Join join{session_key(), identity(remote_ip), further_addresses(), word("NAT", 32, "Unknown")};
    join.addresses.insert(join.addresses.begin(), address(remote_ip));

    const auto former_id = parse_number<PeerId>(value("Id", "0"));
    if (!former_id) throw BadRequest("Id must be a number from 0 to 65535");
    join.former_id = *former_id;

    const std::string create = value("Create", "1");
    if (create != "0" && create != "1") throw BadRequest("Create must be 0 or 1");
    join.create = create == "1";
    return join;
}

std::string Query::word(std::string_view name, std::size_t longest,
                        const std::string& otherwise) const {
    std::string word = value(name, otherwise);
    if (word.empty() || word.size() > longest || percent_encoded(word) != word)
        throw BadRequest("{} must be 1 to {} letters, digits or any of -._~", name, longest);
    return word;
}

Address Query::address(const std::string& remote_ip) const {
    const auto port = parse_number<std::uint16_t>(value("Port"));
    if (!port || *port == 0) throw BadRequest("Port must be a number from 1 to 65535");
    // In its usual spelling, so that one peer cannot be listed under two.
    const std::string ip = usual_ip(value("IP", remote_ip));
    if (ip.empty()) throw BadRequest("IP must be an IPv4 or IPv6 address");
    return {ip, *port};
}

std::vector<Address> Query::further_addresses() const {
    constexpr std::size_t most = 8;
    const std::string list = value("Also");
    std::vector<Address> addresses;
    if (list.empty()) return addresses;
    for (const std::string_view text : split(list, ',')) {
        Address address = parse_address(text).value_or(Address{});
        address.host = usual_ip(address.host);
        if (address.host.empty() || address.port == 0 || addresses.size() == most)
            throw BadRequest("Also must be up to {} of IPV4:PORT or [IPV6]:PORT, with commas",
                             most);
        addresses.push_back(std::move(address));
    }
    return addresses;
}

}  // namespace tutti::sync
