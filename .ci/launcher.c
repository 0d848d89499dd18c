/* Runs PROGRAM under QEMU. Unlike a script, this keeps the name that it was called by. */
#include <string.h>
#include <unistd.h>

int main(int count, char **given) {
    char *front[] = {QEMU, "-L", LIBRARIES, "-0", given[0], PROGRAM};
    size_t added = sizeof front / sizeof *front;
    char *all[added + count];
    memcpy(all, front, sizeof front);
    memcpy(all + added, given + 1, count * sizeof *given);
    execv(QEMU, all);
    return 127;
}
