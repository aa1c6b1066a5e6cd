#include "sync/invite.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/text.h"
#include "sync/address.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

using namespace sync;

const Invite invite{"http://192.0.2.7:7700", GeneratedKey{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
                    KeyPrint{21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32}};

TEST(Invite, KeepsItsFormat) {
    EXPECT_EQ(to_string(invite),
              "tutti://192.0.2.7:7700/aakrmfyydenbwha5dypsaaicamcakbqhbaequcym3yfag");
    EXPECT_EQ(room_key_of(invite).room_id, "1574c76c406f99c87a76652a33159025");
}

TEST(Invite, SurvivesBeingPasted) {
    const std::string link = to_string(invite);
    const std::string wrapped = link.substr(0, 40) + "\r\n  " + link.substr(40);
    for (const std::string& text :
         {"\"" + link + "\"", "'" + link + "'.", "  " + link + "\n", link + ".", "<" + link + ">",
          "“" + link + "”", "come to " + link + " at eight", link + "/", wrapped,
          replaced(link, "tutti", "Tutti")})
        EXPECT_EQ(parse_invite(text), invite) << text;
}

TEST(Invite, CarriesATypedKeyAndAnyServer) {
    for (const std::string server : {"https://example.org:443/a/b", "http://[2001:db8::1]:80"}) {
        const Invite typed{server, "zwölf / kleine \"Wörter\"", invite.host};
        EXPECT_EQ(parse_invite(to_string(typed)), typed);
    }
    EXPECT_EQ(room_key_of({.key = "words"}).room_id, derive_room_key("words").room_id);
}

TEST(Invite, SaysWhatIsWrongWithoutRepeatingIt) {
    const std::string link = to_string(invite);
    const auto complaint = [](const std::string& text) {
        return error_of([&] { parse_invite(text); });
    };
    EXPECT_THAT(complaint("http://example.org/"), HasSubstr("not an invite"));
    EXPECT_THAT(complaint(replaced(link, ":7700", "")), HasSubstr("no address"));
    for (std::size_t size = 8; size < link.size(); ++size)
        EXPECT_THAT(complaint(link.substr(0, size)), HasSubstr("cut short"));
    std::string mistyped = link;
    mistyped[40] = mistyped[40] == 'a' ? 'b' : 'a';
    EXPECT_THAT(complaint(mistyped), AllOf(HasSubstr("mistyped"), Not(HasSubstr("192.0.2.7"))));
}

RC_GTEST_PROP(Invite, RefusesRubbish, (const std::string& text)) {
    RC_ASSERT_THROWS_AS(parse_invite("tutti://" + text), Error);
}

TEST(Address, TellsPrivateFromPublic) {
    for (const char* ip :
         {"127.0.0.1", "10.1.2.3", "172.31.0.1", "192.168.0.9", "169.254.0.1", "100.64.0.1",
          "0.0.0.0", "::1", "::", "fd00::1", "fe80::1", "::ffff:10.0.0.1", "64:ff9b::10.0.0.1"})
        EXPECT_TRUE(is_private(ip)) << ip;
    for (const char* ip : {"172.32.0.1", "203.0.113.1", "2001:db8::1", "::ffff:203.0.113.1"})
        EXPECT_FALSE(is_private(ip)) << ip;
}

}  // namespace
}  // namespace tutti::test
