tutti_library(dash PUBLIC tutti_base PkgConfig::ffmpeg PRIVATE PkgConfig::curl PkgConfig::icu PkgConfig::vpx)
