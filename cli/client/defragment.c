/* lightpath defragment */
#include "client_commands.h"
#include "number.h"
#include "remote.h"
#include "render_moves.h"

static void print_json(const Lightpath__Defragmented *result, bool dry_run)
{
    json_t *json = json_pack("{s[] so so sb sb}", "moves", "fragmentation_before",
                             json_text_number(result->fragmentation_before), "fragmentation_after",
                             json_text_number(result->fragmentation_after), "cut_short",
                             result->cut_short, "dry_run", dry_run);
    json_text_write(render_moves_json(json, result->moves, result->n_moves), stdout, true);
}

static void print_text(const Lightpath__Defragmented *result, bool dry_run)
{
    if (!result->n_moves) {
        printf("no move was found that lowers the fragmentation of %.1f %%\n",
               100 * result->fragmentation_before);
        return;
    }
    render_moves(result->moves, result->n_moves);
    printf("\n%zu move%s %s the fragmentation from %.1f %% to %.1f %%%s\n", result->n_moves,
           result->n_moves == 1 ? "" : "s", dry_run ? "would take" : "took",
           100 * result->fragmentation_before, 100 * result->fragmentation_after,
           result->cut_short ? "; more may be possible" : "");
}

int command_defragment(char **argv)
{
    struct remote remote = {0};
    const char *most_text = NULL;
    bool dry_run = false;
    const struct usage usage = {
        "lightpath defragment", "",
        "Moves lightpaths down into the gaps of their own routes, each make before break.", 0, 0};
    const struct option_spec options[] = {
        {"max-moves", "N", "make at most N moves (default 100)", .text = &most_text},
        {"dry-run", NULL, "show the moves, but make none", .flag = &dry_run},
        REMOTE_OPTIONS(remote),
        {0},
    };
    options_parse(&usage, options, argv, &(struct words){0});
    uint64_t most = 0;
    if (most_text &&
        !number_parse_whole(most_text, "--max-moves", 1, UINT32_MAX, &most, &remote.error))
        return remote_finish(&remote, fail_usage(&remote.error));
    Lightpath__Defragment request = LIGHTPATH__DEFRAGMENT__INIT;
    request.max_moves = (uint32_t)most;
    request.dry_run = dry_run;
    const Lightpath__Reply *reply =
        remote_call(&remote, LIGHTPATH__REQUEST__OPERATION_DEFRAGMENT, &request);
    if (reply)
        (remote.json ? print_json : print_text)(reply->defragmented, dry_run);
    return remote_finish(&remote, reply != NULL);
}
