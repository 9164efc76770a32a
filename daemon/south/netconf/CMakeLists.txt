# NETCONF over SSH, as a client. It knows nothing of optical devices.
lightpath_library(netconf_client
    SOURCES client.c reply.c session.c ssh_link.c
    PUBLIC net netconf PkgConfig::event PkgConfig::ssh)
