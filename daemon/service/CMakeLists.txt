# The service knows nothing of sockets.
lightpath_library(service
    SOURCES cluster_answers.c daemon_answers.c device_answers.c expiry.c lightpath_answers.c
            list_answer.c network_answers.c operations.c service.c system_answers.c
    PUBLIC commit proto south
    PRIVATE state_formats)
