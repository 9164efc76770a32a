# The families of devices.
lightpath_library(drivers
    SOURCES driver.c item.c openconfig_roadm.c openconfig_transponder.c openroadm.c
    PUBLIC netconf_client)
