tutti_library(amp PUBLIC tutti_base PRIVATE PkgConfig::avutil PkgConfig::nlopt)
