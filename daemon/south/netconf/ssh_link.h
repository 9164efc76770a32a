/* An SSH connection to a server's subsystem "netconf". Nothing here waits. */
#pragma once

#include <libssh/libssh.h>

#include "bytes.h"
#include "error.h"
#include "intent.h"

struct ssh_login {
    const char *host; /* numeric */
    unsigned port;
    const char *user;
    ssh_key key; /* or NULL, with a password */
    const char *password;
    struct names host_keys; /* the fingerprints to accept */
};

struct ssh_link;

/* Borrows `login`. It connects as it is advanced. */
struct ssh_link *ssh_link_create(const struct ssh_login *login);
void ssh_link_destroy(struct ssh_link *link);

/* Goes on connecting, or else sends what it can from the start of `output`, and appends some of
 * what has come to `input`. Sets `*more` if it should be called again without waiting. After an
 * error it can only be destroyed. */
bool ssh_link_advance(struct ssh_link *link, struct bytes *output, struct bytes *input, bool *more,
                      struct error *error);

/* What to wait for: this descriptor to be readable, or else writable if that is wanted. */
int ssh_link_descriptor(const struct ssh_link *link);
bool ssh_link_wants_to_write(const struct ssh_link *link);
