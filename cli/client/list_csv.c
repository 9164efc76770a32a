#include "list_csv.h"

#include <inttypes.h>
#include <stdlib.h>

#include "csv_row.h"
#include "render.h"
#include "render_deployment.h"
#include "text.h"

void list_csv_print_header(void)
{
    puts("id,name,source,destination,gbps,bidirectional,state,route,km,modulation,core,first_slot,"
         "slots,center_thz,width_ghz,gsnr_db,protect,backup_route,restore,priority,algorithm,"
         "created,expires,note,mode,carriers,band,regenerated_at,deployment");
}

static void print_text(const char *text)
{
    putchar(',');
    csv_write_text(stdout, text);
}

static void print_flag(bool flag)
{
    fputs(flag ? ",yes" : ",no", stdout);
}

static void print_route(const Lightpath__Channel *channel)
{
    char *route = render_route(channel);
    print_text(route);
    free(route);
}

static void print_channel(const Lightpath__Channel *channel)
{
    if (!channel) {
        fputs(",,,,,,,,,", stdout);
        return;
    }
    print_route(channel);
    printf(",%.15g", channel->km);
    print_text(channel->modulation);
    printf(",%u,%u,%u,%.15g,%.15g,", channel->core, channel->first_slot, channel->slots,
           channel->center_thz, channel->width_ghz);
    if (channel->quality)
        printf("%.2f", channel->quality->gsnr_db);
}

static void print_equipment(const Lightpath__Channel *channel)
{
    char regenerators[4096] = "";
    if (!channel) {
        fputs(",,,,", stdout);
        return;
    }
    print_text(channel->mode);
    printf(",%u", channel->carriers ? channel->carriers->count : 1);
    print_text(channel->band);
    render_regenerators(channel, regenerators, sizeof regenerators);
    print_text(regenerators);
}

void list_csv_print_row(const Lightpath__Lightpath *lightpath)
{
    printf("%" PRIu64, lightpath->id);
    print_text(lightpath->name);
    print_text(lightpath->source);
    print_text(lightpath->destination);
    printf(",%.15g", lightpath->gbps);
    print_flag(lightpath->bidirectional);
    print_text(render_enum(&lightpath__lightpath__state__descriptor, (int)lightpath->state).text);
    print_channel(lightpath->channel);
    print_flag(lightpath->protect);
    print_route(lightpath->backup);
    print_flag(!lightpath->no_restore);
    printf(",%d", lightpath->priority);
    print_text(lightpath->algorithm);
    printf(",%s,%s", text_time(lightpath->created_ms).text,
           lightpath->lease_case ? text_time(lightpath->expires_ms).text : "");
    print_text(lightpath->note);
    print_equipment(lightpath->channel);
    print_text(render_deployment_name(lightpath));
    putchar('\n');
}
