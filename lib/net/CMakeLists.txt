lightpath_library(net
    SOURCES endpoint.c secret.c tls.c
    PUBLIC util OpenSSL::SSL
    PRIVATE PkgConfig::crypt)
