/* Lets SQLite open, and recover, a database whose files are all in memory. Its own in-memory VFS
 * has neither journals nor logs. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>

enum memory_part {
    MEMORY_DATABASE,
    MEMORY_JOURNAL,
    MEMORY_LOG,
    MEMORY_PARTS,
};

/* What SQLite adds to a database's name for each part. */
extern const char *const memory_part_suffixes[MEMORY_PARTS];

/* A zeroed file does not exist. */
struct memory_file {
    char *bytes; /* from malloc */
    size_t size, capacity;
    bool exists;
};

struct memory_vfs;

/* Borrows and changes `files`, which has one for each part. */
struct memory_vfs *memory_vfs_open(struct memory_file *files);
void memory_vfs_close(struct memory_vfs *vfs);

/* The one connection. Its first read recovers the files, or tells what is wrong with them. */
sqlite3 *memory_vfs_database(const struct memory_vfs *vfs);
