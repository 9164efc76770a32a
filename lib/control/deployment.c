/* What the control knows of devices: their limits, and how far they are with each lightpath. */
#include "control_private.h"

#include <stdlib.h>

void control_use_devices(struct control *control, const struct device_limits *limits)
{
    bool had_devices = control->settings.devices;
    control->settings.devices = limits;
    struct error error;
    if (!state_rebuild_engine(control, &error))
        abort(); /* an engine has been made for this network */
    if (had_devices && limits)
        return;
    FOR_EACH_LIGHTPATH (each, &control->registry) {
        struct lightpath after = *each;
        if (limits)
            lightpath_await_devices(&after);
        else
            lightpath_forget_devices(&after);
        registry_revise(&control->registry, entry_of(each), &after);
    }
}

void control_set_deployment(struct control *control, const struct lightpath *lightpath,
                            enum deployment deployment, const char *cause)
{
    static const enum change_kind kinds[DEPLOYMENT_KINDS] = {
        [DEPLOYMENT_PENDING] = CHANGE_PENDING,
        [DEPLOYMENT_INSTALLED] = CHANGE_INSTALLED,
        [DEPLOYMENT_FAILED] = CHANGE_NOT_INSTALLED,
    };
    if (lightpath->deployment == deployment && text_same(lightpath->deployment_error, cause))
        return;
    struct lightpath after = *lightpath;
    after.deployment = deployment;
    after.deployment_error = cause;
    journal_revise(control, kinds[deployment], lightpath, &after, cause);
}
