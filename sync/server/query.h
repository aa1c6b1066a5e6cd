#pragma once

#include <map>

#include "base/error.h"
#include "sync/server/session_store.h"

namespace tutti::sync {

/// Its text tells the client what to change.
struct BadRequest : Error {
    using Error::Error;
};

/// The parameters of a request. The methods that check them throw BadRequest.
class Query {
public:
    explicit Query(std::string_view text);

    bool has(std::string_view name) const { return values_.contains(name); }
    std::string value(std::string_view name, const std::string& otherwise = {}) const;

    std::string session_key() const;
    Identity identity(const std::string& remote_ip) const;
    Join join(const std::string& remote_ip) const;

private:
    std::string word(std::string_view name, std::size_t longest,
                     const std::string& otherwise = {}) const;
    Address address(const std::string& remote_ip) const;
    std::vector<Address> further_addresses() const;

    std::map<std::string, std::string, std::less<>> values_;
};

}  // namespace tutti::sync
