# The service knows nothing of sockets.
lightpath_library(service
    SOURCES cluster_answers.c daemon_answers.c device_answers.c expiry.c feed.c lightpath_answers.c
            list_answer.c network_answers.c operations.c service.c spectrum_answer.c
            system_answers.c transactions.c
    PUBLIC commit proto south
    PRIVATE state_formats)
