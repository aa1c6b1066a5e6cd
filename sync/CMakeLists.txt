tutti_library(sync PUBLIC tutti_base PRIVATE Boost::headers OpenSSL::SSL PkgConfig::curl
              PkgConfig::hiredis PkgConfig::miniupnpc PkgConfig::sodium PkgConfig::sqlite
              PkgConfig::usrsctp)
