tutti_library(base PUBLIC fmt::fmt Threads::Threads PRIVATE PkgConfig::xml)
