file(GLOB migrations CONFIGURE_DEPENDS migrations/*.sql)
lightpath_embed(${CMAKE_CURRENT_BINARY_DIR}/migrations.c store_migrations ${migrations})

lightpath_library(db
    SOURCES memory_vfs.c sql.c store.c store_backup.c store_lightpaths.c store_log.c
            store_membership.c store_paths.c store_snapshot.c store_state.c store_system.c store_wal.c
            ${CMAKE_CURRENT_BINARY_DIR}/migrations.c
    PUBLIC control
    PRIVATE text_formats PkgConfig::sqlite)
