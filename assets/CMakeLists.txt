include(GNUInstallDirs)

install(TARGETS tutti)
install(FILES tutti.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES tutti.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
install(FILES tutti-mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME tutti.xml)
