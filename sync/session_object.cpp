#include "sync/session_object.h"

#include "base/date_time.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

constexpr const char* element_name = "IDMSSessionObject";

void fill(xml::Element element, const SessionObject& object) {
    element.set_namespace("iso", "http://www.aau.at/DASH/Session");
    if (object.self != 0) element.set_attribute("self", std::to_string(object.self));
    // The schema wants an identifier for every peer, so one who is gone gets an empty one.
    const std::vector<SessionObject::Identifier> gone(1);
    xml::Element list = element.append("PeerList");
    for (const auto& identifiers : object.peers) {
        xml::Element peer = list.append("Peer");
        for (const auto& [address, nat] : identifiers.empty() ? gone : identifiers) {
            xml::Element identifier = peer.append("Identifier");
            if (!nat.empty()) identifier.set_attribute("nat", nat);
            identifier.append("IP", address.host);
            identifier.append("Port", std::to_string(address.port));
        }
    }
    element.append("TTL", date_time_text(object.expires));
}

std::string text_of(xml::Element parent, std::string_view name) {
    const auto child = parent.child(name);
    return child ? child->text() : "";
}

std::vector<SessionObject::Identifier> read_identifiers(xml::Element peer) {
    std::vector<SessionObject::Identifier> identifiers;
    for (const xml::Element element : peer.children("Identifier")) {
        const Address address{text_of(element, "IP"),
                              parse_number<std::uint16_t>(text_of(element, "Port")).value_or(0)};
        if (!address.host.empty() && address.port != 0)
            identifiers.push_back({address, element.attribute("nat").value_or("")});
    }
    return identifiers;
}

}  // namespace

std::string to_xml(const SessionObject& object) {
    const auto document = xml::Document::with_root(element_name);
    fill(document.root(), object);
    return document.to_string();
}

void append_to_manifest(const SessionObject& object, xml::Element mpd) {
    for (xml::Element stale : mpd.children(element_name)) stale.remove();
    fill(mpd.append(element_name), object);
}

std::optional<SessionObject> parse_session_object(std::string_view text) {
    const auto document = xml::Document::parse(text);
    const xml::Element root = document.root();
    const auto element = root.name() == element_name ? root : root.child(element_name);
    if (!element) return std::nullopt;

    SessionObject object;
    object.self = parse_number<PeerId>(element->attribute("self").value_or("")).value_or(0);
    if (const auto expires = parse_date_time(text_of(*element, "TTL")))
        object.expires = std::chrono::floor<std::chrono::seconds>(*expires);
    for (const xml::Element list : element->children("PeerList")) {
        for (const xml::Element peer : list.children("Peer"))
            object.peers.push_back(read_identifiers(peer));
    }
    return object;
}

}  // namespace tutti::sync
