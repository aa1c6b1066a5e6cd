#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "base/xml.h"
#include "sync/address.h"

namespace tutti::sync {

/// The IDMS Session Object (Rainer 2015, section 3.2); assets/session-object.xsd is its schema.
struct SessionObject {
    struct Identifier {
        Address address;
        std::string nat;

        bool operator==(const Identifier&) const = default;
    };

    /// A peer's id is its place here, from 1. One who is gone keeps its place, with no identifiers.
    std::vector<std::vector<Identifier>> peers;
    std::chrono::sys_seconds expires;
    /// The id of the peer who asked, if it named itself by a token; else 0.
    PeerId self = 0;

    bool operator==(const SessionObject&) const = default;
};

/// The object as a document of its own.
std::string to_xml(const SessionObject& object);
void append_to_manifest(const SessionObject& object, xml::Element mpd);

/// Reads the object alone or inside a manifest; none if it is not there. Throws Error if the text
/// is not XML.
std::optional<SessionObject> parse_session_object(std::string_view text);

}  // namespace tutti::sync
