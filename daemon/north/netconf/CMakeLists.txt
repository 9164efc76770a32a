# NETCONF as a server. It knows nothing of how its bytes travel.
lightpath_library(netconf_server
    SOURCES configuration.c monitoring.c notifications.c replies.c requests.c session.c
    PUBLIC tapi)
