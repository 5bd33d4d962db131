/* A handle's life, and the changes to its request. */
#include "library/handle.h"

#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <stdlib.h>

#include "sim/own_parts.h"

/* GSL has one error handler for the process, which aborts unless the host has chosen another. */
static void start_library(void)
{
    gsl_error_handler_t *hosts = gsl_set_error_handler_off();
    if (hosts != NULL) {
        gsl_set_error_handler(hosts);
    }
    own_part_add((OwnPart){.role = ROLE_PLANNER, .info = &caller_planner.info});
}

const char *veer_version(void)
{
    return VEER_VERSION;
}

Veer *veer_create(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_library);
    Veer *veer = calloc(1, sizeof *veer);
    if (veer != NULL && (veer->c_locale = newlocale(LC_ALL_MASK, "C", NULL)) == NULL) {
        free(veer);
        return NULL;
    }
    return veer;
}

void veer_destroy(Veer *veer)
{
    if (veer != NULL) {
        handle_discard_run(veer);
        request_free(&veer->request);
        freelocale(veer->c_locale);
        free(veer->line);
        free(veer);
    }
}

static void clear_error(Error *error)
{
    error->status = STATUS_OK;
    error->count = 0;
    error->message[0] = '\0';
}

bool handle_enter(Veer *veer)
{
    if (veer != NULL) {
        veer->host_locale = uselocale(veer->c_locale);
        clear_error(&veer->error);
    }
    return veer != NULL;
}

VeerStatus handle_leave(Veer *veer)
{
    uselocale(veer->host_locale);
    return veer->error.count == 0                ? VEER_OK
           : veer->error.status == STATUS_SYSTEM ? VEER_SYSTEM_FAULT
                                                 : VEER_BAD_INPUT;
}

VeerStatus handle_refuse(Veer *veer, const char *function, const char *why)
{
    fail(&veer->error, "%s: %s", function, why);
    handle_leave(veer);
    return VEER_BAD_CALL;
}

void handle_discard_run(Veer *veer)
{
    tables_free(&veer->run.tables);
    arena_free(&veer->run.arena);
    veer->run = (HandleRun){0};
    clear_error(&veer->warnings);
}

const char *veer_error(const Veer *veer)
{
    return veer != NULL ? veer->error.message : "the handle is NULL";
}

const char *veer_warnings(const Veer *veer)
{
    return veer != NULL ? veer->warnings.message : "";
}

/* In all of these the run goes last, as an argument may be text that it holds. */

VeerStatus veer_load(Veer *veer, const char *source)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    if (source == NULL) {
        return handle_refuse(veer, __func__, "the source is NULL");
    }
    request_load(&veer->request, source, &veer->error);
    handle_discard_run(veer);
    return handle_leave(veer);
}

VeerStatus veer_load_family(Veer *veer, const char *family, uint64_t seed)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    if (family == NULL) {
        return handle_refuse(veer, __func__, "the family is NULL");
    }
    request_load_family(&veer->request, family, seed, &veer->error);
    handle_discard_run(veer);
    return handle_leave(veer);
}

size_t veer_scene_count(const Veer *veer)
{
    return veer != NULL ? veer->request.source.count : 0;
}

VeerStatus veer_configure(Veer *veer, const char *config)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    request_configure(&veer->request, config, &veer->error);
    handle_discard_run(veer);
    return handle_leave(veer);
}

VeerStatus veer_set(Veer *veer, const char *key, const char *value)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    if (key == NULL || key[0] == '\0') {
        return handle_refuse(veer, __func__, "the key is missing");
    }
    request_set(&veer->request, key, value, &veer->error);
    handle_discard_run(veer);
    return handle_leave(veer);
}

VeerStatus veer_seed(Veer *veer, uint64_t seed)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    request_seed(&veer->request, seed, &veer->error);
    handle_discard_run(veer);
    return handle_leave(veer);
}
