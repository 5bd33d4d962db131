#include "support/shared_data.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/check.h"

static bool succeeds(char *const arguments[])
{
    char *const environment[] = {"PATH=/usr/bin:/bin", NULL};
    pid_t child = 0;
    int status = 0;
    return posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environment) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

SharedData shared_data_unpack(const char *name)
{
    const char *folder = getenv("VEER_TEST_DATA");
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/%s",
                   folder != NULL && folder[0] != '\0' ? folder : "../shared/data", name);
    if (access(path, R_OK) != 0) {
        cr_skip_test("%s is missing; set VEER_TEST_DATA as docs/testing.md says", path);
    }
    SharedData data = {"/tmp/veer-data-XXXXXX"};
    assert_that(mkdtemp(data.folder) != NULL, "no temporary folder for %s", path);
    assert_that(succeeds((char *[]){"tar", "-xf", path, "-C", data.folder, NULL}),
                "cannot unpack %s", path);
    return data;
}

bool shared_data_remove(SharedData *data)
{
    return succeeds((char *[]){"rm", "-r", data->folder, NULL});
}
