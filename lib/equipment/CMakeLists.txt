# GNPy's equipment: reading it, auto-design, and light on its way through it. No I/O.
lightpath_library(equipment
    SOURCES amplifier.c chain.c design.c equipment.c glass.c keys.c light.c nonlinear.c plant.c
            roadm.c selection.c transceiver.c
    PUBLIC model PkgConfig::jansson)
