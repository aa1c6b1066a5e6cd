#include "base/xml.h"

#include <algorithm>
#include <mutex>

#include <libxml/parser.h>
#include <libxml/tree.h>

#include "base/encoding.h"
#include "base/error.h"
#include "base/handle.h"
#include "base/text.h"

namespace tutti::xml {
namespace {

std::string_view view(const xmlChar* text) {
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

const xmlChar* chars(const std::string& text) {
    return reinterpret_cast<const xmlChar*>(text.c_str());
}

/// libxml2 leaves an undeclared prefix in the name.
std::string_view local_name(const xmlChar* name) {
    const std::string_view whole = view(name);
    return whole.substr(whole.find(':') + 1);
}

std::string text_of(const xmlNode* first) {
    std::string text;
    for (const xmlNode* node = first; node != nullptr; node = node->next) {
        if (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) {
            text += view(node->content);
        }
    }
    return text;
}

/// Files are often saved again in another encoding, with the declaration left as it was. So the
/// declaration only chooses among legacy encodings, and Latin-1 means Windows-1252, as on the web.
std::string legacy_encoding(std::string_view bytes) {
    const std::string head =
        lowercase(bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 256)));
    const auto field = head.find("encoding");
    const auto quote = head.find_first_of("\"'", std::min(field, head.size()));
    if (head.find("<?xml") == std::string::npos || quote == std::string::npos)
        return "WINDOWS-1252";
    std::string name = head.substr(quote + 1, head.find(head[quote], quote + 1) - quote - 1);
    return name.starts_with("utf") || name == "iso-8859-1" || name == "us-ascii" || name == "latin1"
               ? "WINDOWS-1252"
               : name;
}

/// UTF-8 without the declaration, which may then follow blank lines. Line numbers stay as they
/// were.
std::string plain_text(std::string_view bytes) {
    std::string text = to_utf8(bytes, legacy_encoding(bytes));
    const auto first = text.find_first_not_of(" \t\r\n");
    if (first != std::string::npos && text.compare(first, 5, "<?xml") == 0) {
        if (const auto end = text.find("?>", first); end != std::string::npos)
            text.erase(first, end + 2 - first);
    }
    // Old editors and servers end a file with Ctrl-Z or NUL.
    text.erase(text.find_last_not_of(std::string_view("\x1A\0", 2)) + 1);
    return text;
}

void refuse_entity(void* parser, const xmlChar*, int, const xmlChar*, const xmlChar*, xmlChar*) {
    xmlStopParser(static_cast<xmlParserCtxt*>(parser));
}

void initialise() {
    static std::once_flag once;
    std::call_once(once, xmlInitParser);
}

}  // namespace

std::string_view Element::name() const {
    return local_name(node_->name);
}

std::optional<std::string> Element::attribute(std::string_view name) const {
    for (const xmlAttr* field = node_->properties; field != nullptr; field = field->next) {
        if (local_name(field->name) == name) return text_of(field->children);
    }
    return std::nullopt;
}

std::string Element::text() const {
    return std::string(trimmed(text_of(node_->children)));
}

std::vector<Element> Element::children(std::string_view name) const {
    std::vector<Element> found;
    for (xmlNode* node = node_->children; node != nullptr; node = node->next) {
        if (node->type == XML_ELEMENT_NODE && local_name(node->name) == name)
            found.emplace_back(node);
    }
    return found;
}

std::optional<Element> Element::child(std::string_view name) const {
    for (xmlNode* node = node_->children; node != nullptr; node = node->next) {
        if (node->type == XML_ELEMENT_NODE && local_name(node->name) == name) return Element(node);
    }
    return std::nullopt;
}

std::vector<std::variant<std::string, Element>> Element::nodes() const {
    std::vector<std::variant<std::string, Element>> all;
    for (xmlNode* node = node_->children; node != nullptr; node = node->next) {
        if (node->type == XML_ELEMENT_NODE) all.emplace_back(Element(node));
        if (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE)
            all.emplace_back(std::string(view(node->content)));
    }
    return all;
}

Element Element::append(const std::string& name, const std::string& text) {
    return Element(
        xmlNewTextChild(node_, nullptr, chars(name), text.empty() ? nullptr : chars(text)));
}

Element Element::insert_before(const std::string& name, const std::string& text) {
    xmlNode* sibling = xmlNewDocRawNode(node_->doc, node_->ns, chars(name), chars(text));
    return Element(xmlAddPrevSibling(node_, sibling));
}

Element Element::insert_before(Element original) {
    return Element(xmlAddPrevSibling(node_, xmlDocCopyNode(original.node_, node_->doc, 1)));
}

void Element::set_attribute(const std::string& name, const std::string& value) {
    xmlSetProp(node_, chars(name), chars(value));
}

void Element::set_text(const std::string& text) {
    xmlNodeSetContent(node_, nullptr);
    xmlNodeAddContent(node_, chars(text));
}

void Element::set_namespace(const std::string& prefix, const std::string& uri) {
    xmlSetNs(node_, xmlNewNs(node_, chars(uri), chars(prefix)));
}

void Element::remove() {
    xmlUnlinkNode(node_);
    xmlFreeNode(node_);
    node_ = nullptr;
}

Document::Document(xmlDoc* document) : document_(document, xmlFreeDoc) {}

Document Document::parse(std::string_view bytes) {
    return parse_utf8(plain_text(bytes));
}

Document Document::parse_several(std::string_view bytes) {
    return parse_utf8("<several>" + plain_text(bytes) + "</several>");
}

Document Document::parse_utf8(const std::string& text) {
    initialise();
    const Handle<xmlParserCtxt, xmlFreeParserCtxt> parser(xmlNewParserCtxt());
    parser->sax->entityDecl = refuse_entity;
    constexpr int options =
        XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_COMPACT;
    Document document(xmlCtxtReadMemory(parser.get(), text.data(), static_cast<int>(text.size()),
                                        nullptr, "UTF-8", options));
    if (parser->errNo == XML_ERR_USER_STOP)
        throw Error("it declares XML entities, which are not expanded");
    if (!document.document_) {
        const xmlError* error = xmlCtxtGetLastError(parser.get());
        if (error == nullptr || error->message == nullptr) throw Error("it is empty");
        if (std::string_view(error->message).starts_with("Excessive depth"))
            throw Error("it nests deeper than the limit of 256");
        throw Error("line {}: {}", error->line, split(error->message, '\n').front());
    }
    return document;
}

Document Document::with_root(const std::string& name) {
    initialise();
    Document document(xmlNewDoc(chars("1.0")));
    xmlDoc* raw = document.document_.get();
    xmlDocSetRootElement(raw, xmlNewDocNode(raw, nullptr, chars(name), nullptr));
    return document;
}

Element Document::root() const {
    return Element(xmlDocGetRootElement(document_.get()));
}

std::string Document::to_string() const {
    xmlChar* memory = nullptr;
    int size = 0;
    xmlDocDumpFormatMemoryEnc(document_.get(), &memory, &size, "UTF-8", 1);
    std::string text(view(memory));
    xmlFree(memory);
    return text;
}

}  // namespace tutti::xml
