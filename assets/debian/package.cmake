# What CPack needs to make the Debian package named ${package}.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME ${package})
set(CPACK_PACKAGE_CONTACT "The Tutti authors <authors@tutti.invalid>")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/layout.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# Each of the two packages has a /usr/bin/tutti.
if(TUTTI_SERVER_ONLY)
    set(CPACK_DEBIAN_PACKAGE_CONFLICTS tutti)
    set(CPACK_DEBIAN_PACKAGE_SECTION net)
    set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "session server for the Tutti video player")
    set(CPACK_PACKAGE_DESCRIPTION
        "Introduces viewers to each other, answers STUN, relays for those who cannot
reach each other, and serves MPEG-DASH streams. It has no player.")
else()
    set(CPACK_DEBIAN_PACKAGE_CONFLICTS tutti-server)
    set(CPACK_DEBIAN_PACKAGE_SECTION video)
    set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "MPEG-DASH player for watching together")
    set(CPACK_PACKAGE_DESCRIPTION
        "Friends who share an invite see the same frame at the same moment. Tutti plays
streams and files, hosts a film for friends, and includes the session server.")

    # dpkg-shlibdeps cannot see what is loaded on demand. Hosting and packing need libavfilter;
    # only cameras and screens need libavdevice. SDL draws without libGL, but more slowly.
    string(REGEX MATCH "^[0-9]+" avfilter_major ${ffmpeg_libavfilter_VERSION})
    string(REGEX MATCH "^[0-9]+" avdevice_major ${avdevice_VERSION})
    set(CPACK_DEBIAN_PACKAGE_DEPENDS libavfilter${avfilter_major})
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
        "libavdevice${avdevice_major}, libgl1, ca-certificates, fonts-inter, fonts-noto-color-emoji")
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "fonts-noto-cjk, zenity | kdialog")
endif()

include(CPack)
