#include "plugins/own_code.h"

#include "plugins/crash.h"

static void end_library_run(void *self)
{
    LibraryRun *run = self;
    if (run->state != NULL && run->destroy != NULL) {
        crash_enter(run->name, "destroy", run->time);
        run->destroy(run->state);
        crash_leave();
    }
}

LibraryRun *library_run_create(const char *name, void *(*create)(const VeerMission *),
                               void (*destroy)(void *), const VeerMission *mission, Arena *arena)
{
    LibraryRun *run = ARENA_NEW(arena, LibraryRun, 1);
    if (run == NULL || !crash_reserve_stack(arena)) {
        return NULL;
    }
    *run = (LibraryRun){.name = name, .destroy = destroy};
    if (create != NULL) {
        crash_enter(name, "create", 0);
        run->state = create(mission);
        crash_leave();
        run->has_failed = run->state == NULL;
    }
    return arena_adopt(arena, run, end_library_run);
}
