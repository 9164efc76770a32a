# Reinforcement learning. An agent needs only the host of plugins, so it is a target of its own.
lightpath_library(agent
    SOURCES agent.c
    PUBLIC util plugin_api)
lightpath_library(environment
    SOURCES environment.c
    PUBLIC agent sim)
