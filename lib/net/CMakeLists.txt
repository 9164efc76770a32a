lightpath_library(net
    SOURCES endpoint.c framing.c secret.c tls.c
    PUBLIC util OpenSSL::SSL
    PRIVATE PkgConfig::crypt)
