tutti_library(sync PUBLIC tutti_base PRIVATE Boost::headers PkgConfig::sodium PkgConfig::sqlite)
