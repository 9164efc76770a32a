lightpath_library(tapi
    SOURCES tapi_data.c tapi_names.c tapi_request.c tapi_services.c
    PUBLIC datastore
    PRIVATE net text_formats)
