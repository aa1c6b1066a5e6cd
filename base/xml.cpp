#include "base/xml.h"

#include <mutex>

#include <libxml/parser.h>
#include <libxml/tree.h>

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

/// Skips entity references, which xmlNodeGetContent would expand.
std::string text_of(const xmlNode* first) {
    std::string text;
    for (const xmlNode* node = first; node != nullptr; node = node->next) {
        if (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) {
            text += view(node->content);
        }
    }
    return text;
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

Element Element::append(const std::string& name, const std::string& text) {
    return Element(
        xmlNewTextChild(node_, nullptr, chars(name), text.empty() ? nullptr : chars(text)));
}

Element Element::insert_before(const std::string& name, const std::string& text) {
    xmlNode* sibling = xmlNewDocRawNode(node_->doc, node_->ns, chars(name), chars(text));
    return Element(xmlAddPrevSibling(node_, sibling));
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

Document Document::parse(std::string_view text) {
    initialise();
    const Handle<xmlParserCtxt, xmlFreeParserCtxt> parser(xmlNewParserCtxt());
    constexpr int options =
        XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_COMPACT;
    Document document(xmlCtxtReadMemory(parser.get(), text.data(), static_cast<int>(text.size()),
                                        nullptr, nullptr, options));
    if (!document.document_) {
        const xmlError* error = xmlCtxtGetLastError(parser.get());
        if (error == nullptr || error->message == nullptr) throw Error("it is empty");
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
