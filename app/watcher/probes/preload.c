/* The header as a library for LD_PRELOAD, so that a program on Linux needs no change.
 * It takes the place of OpenGL's own symbols, and answers whoever looks one up by name. */
#define _GNU_SOURCE
#include <dlfcn.h>

typedef void *(*symbol_finder)(void *, const char *);

static symbol_finder real_dlsym(void) {
    static const char *const versions[] = {"GLIBC_2.34", "GLIBC_2.17", "GLIBC_2.2.5", "GLIBC_2.0"};
    static symbol_finder found;
    for (int i = 0; i < 4 && !found; i++) found = (symbol_finder)dlvsym(RTLD_NEXT, "dlsym", versions[i]);
    return found;
}

#define LAB_PRELOADED
#define LAB_DLSYM real_dlsym()
#include "lookat_lab.h"

#define EXPORTED __attribute__((visibility("default")))
#define EXPORT(name, parameters, arguments, ...) \
    EXPORTED void gl##name parameters { lab_##name arguments; }
LAB_CALLS(EXPORT)

EXPORTED int glGetUniformLocation(lab_u program, const char *name) {
    return lab_GetUniformLocation(program, name);
}

#define REAL(name) \
    static __typeof__(name) *real; \
    if (!real) real = (__typeof__(name) *)lab_find(#name)

EXPORTED void glXSwapBuffers(void *display, unsigned long window) {
    REAL(glXSwapBuffers);
    lab_swap();
    real(display, window);
}

EXPORTED unsigned eglSwapBuffers(void *display, void *surface) {
    REAL(eglSwapBuffers);
    lab_swap();
    return real(display, surface);
}

static void *ours(const char *name);

#define LOOK_UP(function) \
    EXPORTED void *function(const char *name) { \
        REAL(function); \
        void *found = real ? real(name) : NULL; \
        return found && ours(name) ? ours(name) : found; \
    }
LOOK_UP(glXGetProcAddress)
LOOK_UP(glXGetProcAddressARB)
LOOK_UP(eglGetProcAddress)

#define ANSWER(function) if (!strcmp(name, #function)) return (void *)function;
#define ANSWER_CALL(name, ...) ANSWER(gl##name)

static void *ours(const char *name) {
    if (name[0] != 'g' && name[0] != 'e') return NULL;
    LAB_CALLS(ANSWER_CALL)
    ANSWER(glGetUniformLocation) ANSWER(glXSwapBuffers) ANSWER(eglSwapBuffers)
    ANSWER(glXGetProcAddress) ANSWER(glXGetProcAddressARB) ANSWER(eglGetProcAddress)
    return NULL;
}

/* The real one looks at who called it, so every other name is passed on by a tail call. */
EXPORTED void *dlsym(void *library, const char *name) {
    void *found = library == RTLD_NEXT ? NULL : ours(name);
    if (!found) return real_dlsym()(library, name);
    return real_dlsym()(library, name) ? found : NULL;
}
