/* Scratch folders of tests. */
#pragma once

/* Removes a folder and all in it, following no links. It need not exist. */
void scratch_remove(const char *folder);
