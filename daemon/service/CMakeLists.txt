# The service knows nothing of sockets.
lightpath_library(service
    SOURCES daemon_answers.c expiry.c lightpath_answers.c network_answers.c operations.c service.c
    PUBLIC commit proto
    PRIVATE network_formats)
