# CPack runs this on the staged files, where Debian differs from a plain installation.

set(share ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}/share)

execute_process(COMMAND gzip -9n ${share}/man/man1/tutti.1 COMMAND_ERROR_IS_FATAL ANY)
# Debian's zsh looks for site-functions only under /usr/local.
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
# The copyright file points to the system's own copy.
file(REMOVE ${share}/doc/${CPACK_PACKAGE_NAME}/LICENSE)
