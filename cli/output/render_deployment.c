#include "render_deployment.h"

#include "lightpath.h"
#include "message.h"
#include "text.h"

const char *render_deployment_name(const Lightpath__Lightpath *lightpath)
{
    unsigned deployment = lightpath->deployment;
    if (deployment >= DEPLOYMENT_KINDS)
        return "unknown";
    return deployment ? deployment_names[deployment] : "";
}

void render_deployment_json(json_t *object, const Lightpath__Lightpath *lightpath)
{
    if (lightpath->deployment)
        json_object_set_new(object, "deployment", json_string(render_deployment_name(lightpath)));
    if (*lightpath->deployment_error)
        json_object_set_new(object, "deployment_error", json_string(lightpath->deployment_error));
    if (!lightpath->n_terminations)
        return;
    json_t *ends = json_array();
    for (size_t i = 0; i < lightpath->n_terminations; i++)
        json_array_append_new(ends, message_to_json(&lightpath->terminations[i]->base, true));
    json_object_set_new(object, "terminations", ends);
}

static void add_termination(struct table *table, const Lightpath__Termination *end)
{
    char rest[1024] = "";
    const Lightpath__Measurement *measured = end->measured;
    if (*end->transponder)
        text_append(rest, sizeof rest, " to %s of %s", end->transponder_port, end->transponder);
    if (measured && measured->esnr_db_choice_case)
        text_append(rest, sizeof rest, "; measured ESNR %.2f dB", measured->esnr_db);
    if (measured && measured->pre_fec_ber_choice_case)
        text_append(rest, sizeof rest, "; pre-FEC BER %.2g", measured->pre_fec_ber);
    table_add(table, "%s|%s: %s%s", end->backup ? "backup's port" : "port", end->node,
              end->add_drop_port, rest);
}

void render_deployment_rows(struct table *table, const Lightpath__Lightpath *lightpath)
{
    if (lightpath->deployment)
        table_add(table, "deployment|%s%s%s", render_deployment_name(lightpath),
                  *lightpath->deployment_error ? ": " : "", lightpath->deployment_error);
    for (size_t i = 0; i < lightpath->n_terminations; i++)
        add_termination(table, lightpath->terminations[i]);
}

const char *render_deployment_suffix(const Lightpath__Lightpath *lightpath)
{
    if (lightpath->deployment == LIGHTPATH__DEPLOYMENT__PENDING)
        return ", pending";
    return *lightpath->deployment_error ? ", NOT INSTALLED" : "";
}
