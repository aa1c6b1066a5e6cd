tutti_library(player PUBLIC tutti_amp tutti_dash PRIVATE PkgConfig::alsa PkgConfig::ass PkgConfig::sdl PkgConfig::soundtouch PkgConfig::x11)
