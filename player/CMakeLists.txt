tutti_library(player PUBLIC tutti_amp tutti_dash PRIVATE PkgConfig::alsa PkgConfig::sdl PkgConfig::soundtouch)
