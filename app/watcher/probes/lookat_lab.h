/* lookat-lab's probe for C and C++. MIT licence.
 *
 * Include it after your OpenGL and window headers, in each file that draws, clears, links shaders
 * or swaps buffers. Then run: lookat-lab watch -- ./your_program
 * Run in any other way, it only passes the calls on.
 *
 * At each draw it asks OpenGL for the state, and writes that down. It judges nothing, restores
 * what it binds, and asks nothing that could raise an error. The record is described in
 * docs/watch.md, and recorder.py writes the same one.
 */
#ifndef LOOKAT_LAB_H
#define LOOKAT_LAB_H
#define LOOKAT_LAB_VERSION 1

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifndef _WIN32
#include <dlfcn.h>
#include <sys/time.h>
#endif
#ifdef __cplusplus
extern "C" {
#endif

#ifdef _WIN32
#define LAB_API __stdcall
#define LAB_SHARED __declspec(selectany)
/* <windows.h> would define near and far away. */
struct HINSTANCE__;
__declspec(dllimport) struct HINSTANCE__ *LAB_API LoadLibraryA(const char *);
__declspec(dllimport) intptr_t(LAB_API *LAB_API GetProcAddress(struct HINSTANCE__ *, const char *))();
#else
#define LAB_API
#define LAB_SHARED __attribute__((weak, visibility("hidden")))
#endif

enum {
    LAB_MAX_DRAWS = 1000, LAB_MAX_UNIFORMS = 128, LAB_MAX_BUFFER = 1 << 24, LAB_SLOTS = 4096,
    LAB_MAX_RECORD = 1 << 27, LAB_SMALL_BUFFER = 1 << 11, LAB_NO_GEOMETRY = -1
};

/* OpenGL's own numbers, since the program's headers may be those of any version. */
enum {
    LAB_ACTIVE_ATTRIBUTES = 0x8B89, LAB_ACTIVE_UNIFORMS = 0x8B86, LAB_ANY_SAMPLES = 0x8C2F,
    LAB_ANY_SAMPLES_CONSERVATIVE = 0x8D6A, LAB_ARRAY_BUFFER = 0x8892,
    LAB_ARRAY_BUFFER_BINDING = 0x8894, LAB_ATTACHMENT_TYPE = 0x8CD0, LAB_ATTRIB_BUFFER = 0x889F,
    LAB_ATTRIB_DIVISOR = 0x88FE, LAB_ATTRIB_ENABLED = 0x8622, LAB_ATTRIB_NORMALIZED = 0x886A,
    LAB_ATTRIB_POINTER = 0x8645, LAB_ATTRIB_SIZE = 0x8623, LAB_ATTRIB_STRIDE = 0x8624,
    LAB_ATTRIB_TYPE = 0x8625, LAB_ATTRIB_BINDING = 0x82D4, LAB_ATTRIB_RELATIVE_OFFSET = 0x82D5,
    LAB_BINDING_OFFSET = 0x82D7, LAB_BINDING_STRIDE = 0x82D8, LAB_BLOCK_BINDING = 0x8A3F,
    LAB_BUFFER_ACCESS_FLAGS = 0x911F, LAB_BUFFER_MAPPED = 0x88BC, LAB_BUFFER_SIZE = 0x8764,
    LAB_COLOR = 0x1800, LAB_COLOR_ATTACHMENT0 = 0x8CE0, LAB_COLOR_BIT = 0x4000,
    LAB_CONTEXT_FLAGS = 0x821E, LAB_CULL_FACE = 0x0B44, LAB_CULL_FACE_MODE = 0x0B45,
    LAB_CURRENT_PROGRAM = 0x8B8D, LAB_CURRENT_QUERY = 0x8865, LAB_DEPTH = 0x1801,
    LAB_DEPTH_BIT = 0x100, LAB_DEPTH_FUNC = 0x0B74, LAB_DEPTH_RANGE = 0x0B70,
    LAB_DEPTH_TEST = 0x0B71, LAB_DEPTH_WRITEMASK = 0x0B72, LAB_DOUBLE = 0x140A,
    LAB_DRAW_BUFFER = 0x0C01, LAB_DRAW_FRAMEBUFFER = 0x8CA9, LAB_ELEMENT_BUFFER_BINDING = 0x8895,
    LAB_FLOAT = 0x1406, LAB_FRAGMENT_SHADER = 0x8B30, LAB_FRAMEBUFFER_BINDING = 0x8CA6,
    LAB_FRONT = 0x0404, LAB_FRONT_FACE = 0x0B46, LAB_LINK_STATUS = 0x8B82, LAB_LIST_INDEX = 0x0B33,
    LAB_MAT4 = 0x8B5C, LAB_MODELVIEW_MATRIX = 0x0BA6, LAB_PERSISTENT_BIT = 0x40,
    LAB_PIPELINE_BINDING = 0x825A, LAB_PRIMITIVE_RESTART = 0x8F9D, LAB_PROFILE_MASK = 0x9126,
    LAB_PROJECTION_MATRIX = 0x0BA7, LAB_QUERY_BUFFER_BINDING = 0x9193, LAB_QUERY_RESULT = 0x8866,
    LAB_RASTERIZER_DISCARD = 0x8C89, LAB_RENDER = 0x1C00, LAB_RENDER_MODE = 0x0C40,
    LAB_SAMPLES_PASSED = 0x8914, LAB_SCISSOR_TEST = 0x0C11, LAB_SHADER_SOURCE_LENGTH = 0x8B88,
    LAB_SHADER_TYPE = 0x8B4F, LAB_UNIFORM_BLOCK_INDEX = 0x8A3A, LAB_UNIFORM_BUFFER_BINDING = 0x8A28,
    LAB_UNIFORM_BUFFER_START = 0x8A29, LAB_UNIFORM_IS_ROW_MAJOR = 0x8A3E,
    LAB_UNIFORM_OFFSET = 0x8A3B, LAB_UNSIGNED_BYTE = 0x1401, LAB_VERSION = 0x1F02,
    LAB_VERTEX_ARRAY = 0x8074, LAB_VERTEX_ARRAY_BUFFER = 0x8896, LAB_VERTEX_ARRAY_POINTER = 0x808E,
    LAB_VERTEX_ARRAY_SIZE = 0x807A, LAB_VERTEX_ARRAY_STRIDE = 0x807C,
    LAB_VERTEX_ARRAY_TYPE = 0x807B, LAB_VERTEX_SHADER = 0x8B31, LAB_VIEWPORT = 0x0BA2
};

typedef unsigned lab_u;
typedef const void *lab_p;

/* What the probe asks: the result, the name after "gl", and the parameters. */
#define LAB_QUESTIONS(X) \
    X(void, BeginQuery, (lab_u, lab_u)) \
    X(void, BindBuffer, (lab_u, lab_u)) \
    X(void, DeleteQueries, (int, const lab_u *)) \
    X(void, EndQuery, (lab_u)) \
    X(void, Finish, (void)) \
    X(void, GenQueries, (int, lab_u *)) \
    X(void, GetActiveAttrib, (lab_u, lab_u, int, int *, int *, lab_u *, char *)) \
    X(void, GetActiveUniform, (lab_u, lab_u, int, int *, int *, lab_u *, char *)) \
    X(void, GetActiveUniformBlockName, (lab_u, lab_u, int, int *, char *)) \
    X(void, GetActiveUniformBlockiv, (lab_u, lab_u, lab_u, int *)) \
    X(void, GetActiveUniformsiv, (lab_u, int, const lab_u *, lab_u, int *)) \
    X(void, GetAttachedShaders, (lab_u, int, int *, lab_u *)) \
    X(int, GetAttribLocation, (lab_u, const char *)) \
    X(void, GetBufferParameteriv, (lab_u, lab_u, int *)) \
    X(void, GetBufferSubData, (lab_u, ptrdiff_t, ptrdiff_t, void *)) \
    X(void, GetFloatv, (lab_u, float *)) \
    X(void, GetFramebufferAttachmentParameteriv, (lab_u, lab_u, lab_u, int *)) \
    X(void, GetIntegeri_v, (lab_u, lab_u, int *)) \
    X(void, GetIntegerv, (lab_u, int *)) \
    X(void, GetPointerv, (lab_u, void **)) \
    X(void, GetProgramiv, (lab_u, lab_u, int *)) \
    X(void, GetQueryObjectiv, (lab_u, lab_u, int *)) \
    X(void, GetQueryiv, (lab_u, lab_u, int *)) \
    X(void, GetShaderSource, (lab_u, int, int *, char *)) \
    X(void, GetShaderiv, (lab_u, lab_u, int *)) \
    X(const char *, GetString, (lab_u)) \
    X(int, GetUniformLocation, (lab_u, const char *)) \
    X(void, GetUniformfv, (lab_u, int, float *)) \
    X(void, GetVertexAttribPointerv, (lab_u, lab_u, void **)) \
    X(void, GetVertexAttribiv, (lab_u, lab_u, int *)) \
    X(unsigned char, IsBuffer, (lab_u)) \
    X(unsigned char, IsProgram, (lab_u))

/* What it watches: the name, the parameters, the arguments, and what to do before and after. */
#define LAB_ARRAYS(X, name, parameters, arguments, instances) \
    X(name, parameters, arguments, lab_before(), lab_after(m, first, n, 0, 0, instances, 0))
#define LAB_ELEMENTS(X, name, parameters, arguments, instances, base) \
    X(name, parameters, arguments, lab_before(), lab_after(m, 0, n, t, i, instances, base))
#define LAB_OPAQUE(X, name, parameters, arguments) \
    X(name, parameters, arguments, lab_before(), lab_after_opaque())
#define LAB_VERTICES(X, letter, type) \
    X(Vertex2##letter, (type x, type y), (x, y), lab_vertex(x, y, 0), ) \
    X(Vertex3##letter, (type x, type y, type z), (x, y, z), lab_vertex(x, y, z), ) \
    X(Vertex2##letter##v, (const type *p), (p), lab_vertex(p[0], p[1], 0), ) \
    X(Vertex3##letter##v, (const type *p), (p), lab_vertex(p[0], p[1], p[2]), )
#define LAB_CALLS(X) \
    LAB_ARRAYS(X, DrawArrays, (lab_u m, int first, int n), (m, first, n), 1) \
    LAB_ARRAYS(X, DrawArraysInstanced, (lab_u m, int first, int n, int k), (m, first, n, k), k) \
    LAB_ELEMENTS(X, DrawElements, (lab_u m, int n, lab_u t, lab_p i), (m, n, t, i), 1, 0) \
    LAB_ELEMENTS(X, DrawElementsInstanced, (lab_u m, int n, lab_u t, lab_p i, int k), \
                 (m, n, t, i, k), k, 0) \
    LAB_ELEMENTS(X, DrawElementsBaseVertex, (lab_u m, int n, lab_u t, lab_p i, int b), \
                 (m, n, t, i, b), 1, b) \
    LAB_ELEMENTS(X, DrawElementsInstancedBaseVertex, \
                 (lab_u m, int n, lab_u t, lab_p i, int k, int b), (m, n, t, i, k, b), k, b) \
    LAB_ELEMENTS(X, DrawRangeElements, (lab_u m, lab_u a, lab_u z, int n, lab_u t, lab_p i), \
                 (m, a, z, n, t, i), 1, 0) \
    LAB_OPAQUE(X, DrawArraysInstancedBaseInstance, (lab_u m, int f, int n, int k, lab_u b), \
               (m, f, n, k, b)) \
    LAB_OPAQUE(X, DrawElementsInstancedBaseInstance, \
               (lab_u m, int n, lab_u t, lab_p i, int k, lab_u b), (m, n, t, i, k, b)) \
    LAB_OPAQUE(X, DrawElementsInstancedBaseVertexBaseInstance, \
               (lab_u m, int n, lab_u t, lab_p i, int k, int v, lab_u b), (m, n, t, i, k, v, b)) \
    LAB_OPAQUE(X, DrawArraysIndirect, (lab_u m, lab_p p), (m, p)) \
    LAB_OPAQUE(X, DrawElementsIndirect, (lab_u m, lab_u t, lab_p p), (m, t, p)) \
    LAB_OPAQUE(X, DrawTransformFeedback, (lab_u m, lab_u id), (m, id)) \
    LAB_OPAQUE(X, MultiDrawArrays, (lab_u m, lab_p f, lab_p n, int k), (m, f, n, k)) \
    LAB_OPAQUE(X, MultiDrawElements, (lab_u m, lab_p n, lab_u t, lab_p i, int k), (m, n, t, i, k)) \
    LAB_OPAQUE(X, MultiDrawElementsBaseVertex, (lab_u m, lab_p n, lab_u t, lab_p i, int k, lab_p b), \
               (m, n, t, i, k, b)) \
    LAB_ELEMENTS(X, DrawRangeElementsBaseVertex, \
                 (lab_u m, lab_u a, lab_u z, int n, lab_u t, lab_p i, int b), (m, a, z, n, t, i, b), 1, b) \
    LAB_OPAQUE(X, MultiDrawArraysIndirect, (lab_u m, lab_p p, int k, int s), (m, p, k, s)) \
    LAB_OPAQUE(X, MultiDrawElementsIndirect, (lab_u m, lab_u t, lab_p p, int k, int s), \
               (m, t, p, k, s)) \
    LAB_OPAQUE(X, Rectf, (float a, float b, float c, float d), (a, b, c, d)) \
    LAB_OPAQUE(X, EvalMesh2, (lab_u m, int a, int b, int c, int d), (m, a, b, c, d)) \
    LAB_OPAQUE(X, CallList, (lab_u list), (list)) \
    LAB_OPAQUE(X, CallLists, (int n, lab_u t, lab_p lists), (n, t, lists)) \
    X(Begin, (lab_u m), (m), lab_begin(m), ) \
    X(End, (void), (), , lab_end()) \
    LAB_VERTICES(X, f, float) LAB_VERTICES(X, d, double) LAB_VERTICES(X, i, int) \
    X(Clear, (lab_u mask), (mask), lab_clear(mask), ) \
    X(ClearBufferfv, (lab_u b, int i, const float *v), (b, i, v), \
      lab_clear(b == LAB_DEPTH ? LAB_DEPTH_BIT : i ? 0 : LAB_COLOR_BIT), ) \
    X(ClearBufferfi, (lab_u b, int i, float d, int s), (b, i, d, s), lab_clear(LAB_DEPTH_BIT), ) \
    X(DrawPixels, (int w, int h, lab_u f, lab_u t, lab_p p), (w, h, f, t, p), lab.copies++, ) \
    X(Bitmap, (int w, int h, float x, float y, float u, float v, lab_p p), \
      (w, h, x, y, u, v, p), lab.copies++, ) \
    X(BlitFramebuffer, (int a, int b, int c, int d, int e, int f, int g, int h, lab_u m, lab_u s), \
      (a, b, c, d, e, f, g, h, m, s), lab.copies++, ) \
    X(BlitNamedFramebuffer, \
      (lab_u r, lab_u w, int a, int b, int c, int d, int e, int f, int g, int h, lab_u m, lab_u s), \
      (r, w, a, b, c, d, e, f, g, h, m, s), lab.copies++, ) \
    X(BlitFramebufferEXT, (int a, int b, int c, int d, int e, int f, int g, int h, lab_u m, lab_u s), \
      (a, b, c, d, e, f, g, h, m, s), lab.copies++, ) \
    X(Flush, (void), (), lab_flush(), ) \
    X(LinkProgram, (lab_u program), (program), , lab_link(program))

#define LAB_QUESTION_FIELD(result, name, parameters) result(LAB_API *name) parameters;
#define LAB_CALL_FIELD(name, parameters, ...) void(LAB_API *name) parameters;

typedef struct { char *bytes; size_t length, room; } lab_text;

/* One for the whole program, however many files include this. */
typedef struct {
    int is_loaded, is_off, has_claimed, has_swapped;
    struct { LAB_QUESTIONS(LAB_QUESTION_FIELD) LAB_CALLS(LAB_CALL_FIELD) } gl;
    void *(LAB_API *current_context[2])(void);
    const char *folder;
    long frame, last_frame, files;
    double credit, credited_at, spent; /* In seconds. */
    double pace; /* How many draws a second the watcher wants. */
    /* Of the frame under way: */
    void *context;
    int is_recorded, version, is_legacy, draws, recorded, copies, depth, is_asked, cleared;
    lab_u queries[LAB_MAX_DRAWS], begin_mode;
    int samples[LAB_MAX_DRAWS];
    lab_text record, scratch, vertices;
    /* So that nothing is sent twice: */
    uint64_t hashes[LAB_SLOTS], missing[LAB_SLOTS];
    lab_u programs[LAB_SLOTS], buffers[LAB_SLOTS];
} lab_state;
#if defined __cplusplus
LAB_SHARED lab_state lookat_lab_state = {};
#else
LAB_SHARED lab_state lookat_lab_state = {0};
#endif
#define lab lookat_lab_state

/* ---- Finding OpenGL ---- */

#if defined _WIN32
static inline void *lab_find(const char *name) {
    struct HINSTANCE__ *library = LoadLibraryA("opengl32.dll");
    void *found = (void *)GetProcAddress(library, name);
    void *look_up = (void *)GetProcAddress(library, "wglGetProcAddress");
    return found ? found : ((void *(LAB_API *)(const char *))look_up)(name);
}
static const char *const lab_context_calls[] = {"wglGetCurrentContext", "wglGetCurrentContext"};
static inline double lab_now(void) { return (double)clock() / CLOCKS_PER_SEC; }
#else
#ifndef LAB_DLSYM
#define LAB_DLSYM dlsym
#endif
static inline void *lab_symbol(const char *path, const char *name) {
    void *library = dlopen(path, RTLD_LAZY);
    return library ? LAB_DLSYM(library, name) : NULL;
}
#ifdef __APPLE__
static inline void *lab_find(const char *name) {
    return lab_symbol("/System/Library/Frameworks/OpenGL.framework/OpenGL", name);
}
static const char *const lab_context_calls[] = {"CGLGetCurrentContext", "CGLGetCurrentContext"};
#else
static inline void *lab_find(const char *name) {
    void *(*look_up)(const char *), *found = NULL;
#ifdef LAB_PRELOADED
    found = LAB_DLSYM(RTLD_NEXT, name);
#endif
    if (!found) found = lab_symbol(name[0] == 'e' ? "libEGL.so.1" : "libGL.so.1", name);
    if (found || name[0] == 'e') return found;
    *(void **)&look_up = lab_symbol("libGL.so.1", "glXGetProcAddressARB");
    if (!look_up) *(void **)&look_up = lab_symbol("libEGL.so.1", "eglGetProcAddress");
    return look_up ? look_up(name) : NULL;
}
static const char *const lab_context_calls[] = {"glXGetCurrentContext", "eglGetCurrentContext"};
#endif
static inline double lab_now(void) {
    struct timeval now;
    gettimeofday(&now, NULL);
    return (double)now.tv_sec + 1e-6 * (double)now.tv_usec;
}
#endif

static inline void lab_store(void *pointer, void *found) { memcpy(pointer, &found, sizeof found); }
#define LAB_FIND_QUESTION(result, name, parameters) lab_store(&lab.gl.name, lab_find("gl" #name));
#define LAB_FIND_CALL(name, ...) lab_store(&lab.gl.name, lab_find("gl" #name));

static inline void lab_load(void) {
    const char *frames = getenv("LOOKAT_LAB_FRAMES"), *pace = getenv("LOOKAT_LAB_PACE");
    LAB_QUESTIONS(LAB_FIND_QUESTION)
    LAB_CALLS(LAB_FIND_CALL)
    for (int i = 0; i < 2; i++) lab_store(&lab.current_context[i], lab_find(lab_context_calls[i]));
    lab.folder = getenv("LOOKAT_LAB_FOLDER");
    lab.is_off = !lab.folder;
    lab.last_frame = frames ? atol(frames) - 1 : -1;
    lab.pace = pace ? atoi(pace) : 1000;
    lab.credit = 2.5; /* So that no frame of a short run is left out. */
    lab.is_recorded = lab.is_loaded = 1;
}

static inline int lab_integer(lab_u what) {
    int values[4] = {0};
    lab.gl.GetIntegerv(what, values);
    return values[0];
}

/* Whether to look at this call. A frame belongs to the first context that it meets. */
static inline int lab_is_watching(void) {
    void *context = NULL;
    if (!lab.is_loaded) lab_load();
    if (lab.is_off) return 0;
    for (int i = 0; i < 2 && !context; i++)
        if (lab.current_context[i]) context = lab.current_context[i]();
    if (context && context != lab.context && !lab.draws) {
        const char *text = lab.gl.GetString(LAB_VERSION);
        lab.context = context;
        /* OpenGL ES begins with its name, and so has no version here. */
        lab.version = text && atoi(text) ? 10 * atoi(text) + atoi(text + 2) : 0;
        lab.is_legacy = lab.version >= 32   ? lab_integer(LAB_PROFILE_MASK) & 2
                        : lab.version >= 30 ? lab.version == 30 && !(lab_integer(LAB_CONTEXT_FLAGS) & 1)
                                            : 1;
    }
    return context && context == lab.context && lab.version >= 20;
}

/* ---- Writing ---- */

static inline char *lab_extend(lab_text *text, size_t more) {
    if (text->length + more > text->room) {
        size_t room = 2 * (text->length + more);
        char *grown = (char *)realloc(text->bytes, room);
        if (!grown) {
            lab.is_off = 1;
            return NULL;
        }
        text->bytes = grown, text->room = room;
    }
    text->length += more;
    return text->bytes + text->length - more;
}

static inline void lab_put(const char *format, ...) {
    char line[512], *end;
    va_list values;
    va_start(values, format);
    size_t length = (size_t)vsnprintf(line, sizeof line, format, values);
    va_end(values);
    if (length < sizeof line && (end = lab_extend(&lab.record, length))) memcpy(end, line, length);
}

static inline void lab_put_hex(const void *data, size_t length) {
    char *end = lab_extend(&lab.record, 2 * length + 2);
    if (!end) return;
    *end++ = '"';
    for (const unsigned char *at = (const unsigned char *)data; length--; at++)
        *end++ = "0123456789abcdef"[*at >> 4], *end++ = "0123456789abcdef"[*at & 15];
    *end = '"';
}

static inline uint64_t lab_hash(const void *data, size_t length) {
    uint64_t hash = length + 1, word = 0;
    for (size_t at = 0; at < length; at += 8) {
        memcpy(&word, (const char *)data + at, length - at < 8 ? length - at : 8);
        hash = (hash ^ word ^ hash >> 29) * 0x9E3779B97F4A7C15u;
    }
    return hash;
}

static inline void lab_path(char *path, size_t room, long file, const char *ending) {
    snprintf(path, room, "%s/%ld.%s", lab.folder, file, ending);
}

/* Only one probe reports: the first to make this file. */
static inline int lab_claim(void);

static inline void lab_send(void) {
    char part[4096], whole[4096];
    lab_path(part, sizeof part, lab.files, "part");
    lab_path(whole, sizeof whole, lab.files++, "record");
    FILE *file = fopen(part, "wb");
    if (file) {
        fprintf(file, "{\"version\":%d}\n", LOOKAT_LAB_VERSION);
        fwrite(lab.record.bytes, 1, lab.record.length, file);
    }
    if (!file || fclose(file) || rename(part, whole)) lab.is_off = 1; /* The watcher has gone. */
    lab.record.length = 0;
}

static inline int lab_is_unread(void) {
    char path[4096];
    lab_path(path, sizeof path, lab.files - 1, "record");
    FILE *file = fopen(path, "rb");
    if (file) fclose(file);
    return file != NULL;
}

/* ---- Buffers ---- */

/* Into the scratch text. A length of -1 is all of it. */
static inline int lab_read(int buffer, int start, int length) {
    int before = lab_integer(LAB_ARRAY_BUFFER_BINDING), size = 0, is_mapped = 0, access = 0;
    if (!lab.gl.IsBuffer((lab_u)buffer)) return 0;
    lab.gl.BindBuffer(LAB_ARRAY_BUFFER, (lab_u)buffer);
    lab.gl.GetBufferParameteriv(LAB_ARRAY_BUFFER, LAB_BUFFER_SIZE, &size);
    lab.gl.GetBufferParameteriv(LAB_ARRAY_BUFFER, LAB_BUFFER_MAPPED, &is_mapped);
    if (is_mapped && lab.version >= 30)
        lab.gl.GetBufferParameteriv(LAB_ARRAY_BUFFER, LAB_BUFFER_ACCESS_FLAGS, &access);
    if (length < 0 || length > size - start) length = size - start;
    lab.scratch.length = 0;
    int can = length > 0 && length <= LAB_MAX_BUFFER && (!is_mapped || access & LAB_PERSISTENT_BIT) &&
              lab_extend(&lab.scratch, (size_t)length);
    if (can) lab.gl.GetBufferSubData(LAB_ARRAY_BUFFER, start, length, lab.scratch.bytes);
    lab.gl.BindBuffer(LAB_ARRAY_BUFFER, (lab_u)before);
    return can;
}

/* The watcher keeps the last data of each slot, so it is sent only when it differs. */
static inline int lab_slot(int slot, const void *data, size_t length) {
    if (length > LAB_MAX_BUFFER || lab.record.length + 2 * length > LAB_MAX_RECORD) return -1;
    uint64_t hash = lab_hash(data, length);
    if (lab.hashes[slot] != hash) {
        lab.hashes[slot] = hash;
        lab_put("{\"slot\":%d,\"data\":", slot);
        lab_put_hex(data, length);
        lab_put("}\n");
    }
    return slot;
}

/* A large one is read once a frame. The last 64 slots are for the program's own memory. */
static inline int lab_buffer_slot(int buffer) {
    int slot = buffer % (LAB_SLOTS - 64);
    if (lab.buffers[slot] == (lab_u)buffer) return slot;
    if (!lab_read(buffer, 0, -1) || lab_slot(slot, lab.scratch.bytes, lab.scratch.length) < 0)
        return -1;
    lab.buffers[slot] = lab.scratch.length > LAB_SMALL_BUFFER ? (lab_u)buffer : 0;
    return slot;
}

static inline int lab_bytes_of(int type) {
    return type == LAB_DOUBLE ? 8 : type <= LAB_UNSIGNED_BYTE ? 1 : type >= 0x1404 && type <= LAB_FLOAT ? 4 : 2;
}

/* ---- The state at a draw ---- */

static inline void lab_link(lab_u program) {
    lab_u shaders[16];
    int count = 0, is_final = 1;
    if (!lab_is_watching() || lab.record.length > LAB_MAX_RECORD || !lab.gl.IsProgram(program)) return;
    lab.programs[program % LAB_SLOTS] = program;
    lab.gl.GetAttachedShaders(program, 16, &count, shaders);
    lab_put("{\"linked\":%u,\"sources\":[", program);
    for (int i = 0, sent = 0; i < count; i++) {
        int type = 0, length = 0;
        lab.gl.GetShaderiv(shaders[i], LAB_SHADER_TYPE, &type);
        lab.gl.GetShaderiv(shaders[i], LAB_SHADER_SOURCE_LENGTH, &length);
        is_final &= type == LAB_VERTEX_SHADER || type == LAB_FRAGMENT_SHADER;
        lab.scratch.length = 0;
        if (type != LAB_VERTEX_SHADER || !length || !lab_extend(&lab.scratch, (size_t)length)) continue;
        lab.gl.GetShaderSource(shaders[i], length, &length, lab.scratch.bytes);
        lab_put(sent++ ? "," : "");
        lab_put_hex(lab.scratch.bytes, (size_t)length);
    }
    lab_put("],\"final\":%d}\n", is_final);
}

static inline int LAB_API lab_GetUniformLocation(lab_u program, const char *name) {
    if (!lab.is_loaded) lab_load();
    int location = lab.gl.GetUniformLocation(program, name);
    if (location >= 0 || lab.is_off || !name || lab.record.length > LAB_MAX_RECORD) return location;
    uint64_t hash = lab_hash(name, strlen(name)) + program;
    if (lab.missing[hash % LAB_SLOTS] != hash && lab_is_watching()) {
        lab.missing[hash % LAB_SLOTS] = hash;
        lab_put("{\"program\":%u,\"missing\":", program);
        lab_put_hex(name, strlen(name));
        lab_put("}\n");
    }
    return location;
}

static inline void lab_put_block_member(lab_u program, lab_u index, int block) {
    char name[128] = "";
    int offset = 0, by_rows = 0, binding = 0, buffer = 0, start = 0;
    lab.gl.GetActiveUniformsiv(program, 1, &index, LAB_UNIFORM_OFFSET, &offset);
    lab.gl.GetActiveUniformsiv(program, 1, &index, LAB_UNIFORM_IS_ROW_MAJOR, &by_rows);
    lab.gl.GetActiveUniformBlockName(program, (lab_u)block, sizeof name, NULL, name);
    lab.gl.GetActiveUniformBlockiv(program, (lab_u)block, LAB_BLOCK_BINDING, &binding);
    lab.gl.GetIntegeri_v(LAB_UNIFORM_BUFFER_BINDING, (lab_u)binding, &buffer);
    lab.gl.GetIntegeri_v(LAB_UNIFORM_BUFFER_START, (lab_u)binding, &start);
    if (!buffer) lab_put("\"\"");
    else if (lab_read(buffer, start + offset, 64)) lab_put_hex(lab.scratch.bytes, lab.scratch.length);
    else lab_put("null");
    lab_put(",\"%s\",%d,%d", name, offset, by_rows);
}

static inline void lab_put_uniforms(lab_u program, int has_stacks) {
    int count = 0, sent = 0;
    if (program) lab.gl.GetProgramiv(program, LAB_ACTIVE_UNIFORMS, &count);
    for (lab_u i = 0; i < (lab_u)count && sent < LAB_MAX_UNIFORMS; i++) {
        char name[128] = "";
        float values[16] = {0};
        int size = 0, block = -1;
        lab_u type = 0;
        lab.gl.GetActiveUniform(program, i, sizeof name, NULL, &size, &type, name);
        if (lab.version >= 31) lab.gl.GetActiveUniformsiv(program, 1, &i, LAB_UNIFORM_BLOCK_INDEX, &block);
        int location = lab.gl.GetUniformLocation(program, name);
        if (location < 0 && block < 0) continue;
        has_stacks &= type != LAB_MAT4;
        lab_put("%s[\"%s\",%u,%d,", sent++ ? "," : "", name, type, size);
        if (block >= 0) {
            lab_put_block_member(program, i, block);
        } else {
            lab.gl.GetUniformfv(program, location, values);
            lab_put_hex(values, sizeof values);
        }
        lab_put("]");
    }
    for (int i = 0; i < 2 * has_stacks; i++) {
        float values[16];
        lab.gl.GetFloatv(i ? LAB_MODELVIEW_MATRIX : LAB_PROJECTION_MATRIX, values);
        lab_put("%s[\"%s\",%d,1,", sent++ ? "," : "", i ? "GL_MODELVIEW" : "GL_PROJECTION", LAB_MAT4);
        lab_put_hex(values, sizeof values);
        lab_put("]");
    }
}

typedef struct {
    char name[128];
    int size, type, is_normalized, stride, divisor, buffer, slot;
    void *pointer;
} lab_attribute;

static inline void lab_ask_attribute(lab_attribute *each, lab_u at) {
    lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_SIZE, &each->size);
    lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_TYPE, &each->type);
    lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_NORMALIZED, &each->is_normalized);
    lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_STRIDE, &each->stride);
    lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_BUFFER, &each->buffer);
    lab.gl.GetVertexAttribPointerv(at, LAB_ATTRIB_POINTER, &each->pointer);
    if (lab.version >= 33) lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_DIVISOR, &each->divisor);
    if (lab.version >= 43 && each->buffer) { /* The format may have been given apart. */
        int binding = 0, start = 0, relative = 0;
        lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_BINDING, &binding);
        lab.gl.GetVertexAttribiv(at, LAB_ATTRIB_RELATIVE_OFFSET, &relative);
        lab.gl.GetIntegeri_v(LAB_BINDING_OFFSET, (lab_u)binding, &start);
        lab.gl.GetIntegeri_v(LAB_BINDING_STRIDE, (lab_u)binding, &each->stride);
        each->pointer = (void *)(intptr_t)(start + relative);
    }
}

/* Those that come from an array. A mat4 is four, under one name. */
static inline int lab_ask_attributes(lab_attribute *found, lab_u program) {
    int active = 0, count = 0;
    if (program) lab.gl.GetProgramiv(program, LAB_ACTIVE_ATTRIBUTES, &active);
    for (lab_u i = 0; i < (lab_u)active; i++) {
        char name[128] = "";
        int size = 0, is_enabled = 0;
        lab_u type = 0;
        lab.gl.GetActiveAttrib(program, i, sizeof name, NULL, &size, &type, name);
        int at = lab.gl.GetAttribLocation(program, name);
        for (int column = 0; at >= 0 && column < (type == LAB_MAT4 ? 4 : 1) && count < 16; column++) {
            lab.gl.GetVertexAttribiv((lab_u)(at + column), LAB_ATTRIB_ENABLED, &is_enabled);
            if (!is_enabled) continue;
            strcpy(found[count].name, name);
            lab_ask_attribute(&found[count++], (lab_u)(at + column));
        }
    }
    if (lab.is_legacy && lab_integer(LAB_VERTEX_ARRAY)) {
        lab_attribute *each = &found[count++];
        strcpy(each->name, "gl_Vertex");
        each->size = lab_integer(LAB_VERTEX_ARRAY_SIZE);
        each->type = lab_integer(LAB_VERTEX_ARRAY_TYPE);
        each->stride = lab_integer(LAB_VERTEX_ARRAY_STRIDE);
        each->buffer = lab_integer(LAB_VERTEX_ARRAY_BUFFER);
        lab.gl.GetPointerv(LAB_VERTEX_ARRAY_POINTER, &each->pointer);
    }
    return count;
}

/* A small "pointer" is an offset into a buffer that the program forgot to bind. */
static inline int lab_is_memory(lab_p pointer) { return lab.is_legacy && (uintptr_t)pointer > 1 << 22; }

static inline long lab_vertices_used(lab_p indices, int count, int width) {
    uint32_t most = 0, each = 0;
    if (lab.version >= 31 && lab_integer(LAB_PRIMITIVE_RESTART)) return 0;
    for (int i = 0; i < count; i++) {
        memcpy(&each, (const char *)indices + i * width, (size_t)width);
        if (each > most && each != 0xFFFFFFFFu >> (32 - 8 * width)) most = each;
    }
    return most < LAB_MAX_BUFFER ? (long)most + 1 : 0;
}

static inline void lab_put_state(void) {
    int viewport[4] = {0}, colour = 1;
    int framebuffer = lab.version >= 30 ? lab_integer(LAB_FRAMEBUFFER_BINDING) : 0;
    float range[2] = {0, 1};
    lab.gl.GetIntegerv(LAB_VIEWPORT, viewport);
    lab.gl.GetFloatv(LAB_DEPTH_RANGE, range);
    if (framebuffer)
        lab.gl.GetFramebufferAttachmentParameteriv(LAB_DRAW_FRAMEBUFFER, LAB_COLOR_ATTACHMENT0,
                                                   LAB_ATTACHMENT_TYPE, &colour);
    lab_put("\"framebuffer\":%d,\"colour\":%d,\"viewport\":[%d,%d,%d,%d],", framebuffer, colour != 0,
            viewport[0], viewport[1], viewport[2], viewport[3]);
    lab_put("\"cull\":%d,\"front\":%d,\"depth\":%d,\"reversed\":%d",
            lab_integer(LAB_CULL_FACE) ? lab_integer(LAB_CULL_FACE_MODE) : 0, lab_integer(LAB_FRONT_FACE),
            lab_integer(LAB_DEPTH_TEST) ? lab_integer(LAB_DEPTH_FUNC) : 0, range[0] > range[1]);
}

/* ---- Frames ---- */

static inline void lab_collect_samples(void) {
    int can = lab.version < 44 || !lab_integer(LAB_QUERY_BUFFER_BINDING);
    if (lab.recorded) lab.gl.Finish(); /* Mesa may call a query done, and write to it once deleted. */
    for (int i = 0; i < lab.recorded; i++) {
        if (!lab.queries[i]) continue;
        if (can) lab.gl.GetQueryObjectiv(lab.queries[i], LAB_QUERY_RESULT, &lab.samples[i]);
        lab.gl.DeleteQueries(1, &lab.queries[i]);
        lab.queries[i] = 0;
    }
}

static inline void lab_put_frame(void) {
    lab_put("{\"frame\":%ld,\"draws\":%d,\"copies\":%d,\"swaps\":%d,\"samples\":[", lab.frame, lab.draws,
            lab.copies, lab.has_swapped);
    for (int i = 0; i < lab.recorded; i++) lab_put(i ? ",%d" : "%d", lab.samples[i]);
    lab_put("]}\n");
}

/* A recorded frame is paid for by time in which none is, so the program keeps its pace. */
static inline void lab_end_frame(void) {
    double now = lab_now();
    double most = lab.credit > 0.05 ? lab.credit : 0.05;
    lab.credit += now > lab.credited_at ? now - lab.credited_at : 0;
    if (lab.credit > most) lab.credit = most;
    if (lab.is_recorded) {
        lab_collect_samples();
        lab_put_frame();
        lab_send();
        memset(lab.buffers, 0, sizeof lab.buffers);
        double for_watcher = 0.008 + lab.recorded / lab.pace, for_probe = 20 * lab.spent;
        lab.credit -= lab.frame && for_probe > for_watcher ? for_probe : for_watcher;
    }
    int is_due = lab.credit >= 0 && (lab.credit > 0.05 || !lab_is_unread());
    lab.is_off |= lab.frame++ == lab.last_frame;
    lab.is_recorded = is_due || lab.frame == lab.last_frame;
    lab.credited_at = now;
    lab.draws = lab.recorded = lab.copies = lab.cleared = 0;
    lab.spent = 0;
}

/* The context may be gone by now, so OpenGL is asked nothing. */
static inline void lab_exit(void) {
    if (lab.is_off) return;
    if (lab.draws && !lab.has_swapped) {
        if (lab.is_recorded) lab_put_frame();
        lab.frame++;
    }
    lab_put("{\"frames\":%ld}\n", lab.frame);
    lab_send();
    lab.is_off = 1;
}

static inline int lab_claim(void) {
    char path[4096];
    if (lab.has_claimed) return 1;
    lab_path(path, sizeof path, 0, "claim");
    FILE *file = fopen(path, "rb");
    lab.is_off = file || !(file = fopen(path, "wb"));
    if (file) fclose(file);
    if (!lab.is_off) atexit(lab_exit);
    return lab.has_claimed = !lab.is_off;
}

static inline void lab_swap(void) {
#ifdef LAB_PRELOADED
    static int is_first = 1;
    int is_blanking = is_first && !lab.draws; /* GLFW blanks a new window so. It is no frame. */
    is_first = 0;
    if (is_blanking) {
        lab.cleared = 0;
        return;
    }
#endif
    if (!lab_is_watching() || !lab_claim()) return;
    lab.has_swapped = 1;
    lab_end_frame();
}

/* A window with one buffer never swaps. */
static inline void lab_flush(void) {
    int has_drawn = (lab.draws || lab.copies) && lab_is_watching() && lab_claim();
    if (has_drawn && lab_integer(LAB_DRAW_BUFFER) == LAB_FRONT) lab_end_frame();
}

/* Where no swap is seen, a frame ends when the first colour that it cleared is cleared again. */
static inline void lab_clear(lab_u mask) {
    if (lab.depth || !lab_is_watching()) return;
    int framebuffer = lab.version >= 30 ? lab_integer(LAB_FRAMEBUFFER_BINDING) : 0;
    int is_wiped = mask & LAB_COLOR_BIT && !lab_integer(LAB_SCISSOR_TEST);
    if (is_wiped && !lab.has_swapped) {
        if (lab.draws && lab.cleared == framebuffer + 1) lab_end_frame();
        if (!lab.cleared) lab.cleared = framebuffer + 1;
    }
    if (!lab.is_recorded || lab.record.length > LAB_MAX_RECORD) return;
    if (is_wiped) lab_put("{\"wiped\":%d}\n", framebuffer);
    if (mask & LAB_DEPTH_BIT)
        lab_put("{\"cleared\":%d,\"writable\":%d}\n", framebuffer, lab_integer(LAB_DEPTH_WRITEMASK));
}

/* ---- Draws ---- */

static inline int lab_has_own_query(void) {
    const lab_u targets[] = {LAB_SAMPLES_PASSED, LAB_ANY_SAMPLES, LAB_ANY_SAMPLES_CONSERVATIVE};
    int query = 0;
    for (int i = 0; i <= (lab.version >= 33) + (lab.version >= 43) && !query; i++)
        lab.gl.GetQueryiv(targets[i], LAB_CURRENT_QUERY, &query);
    return query;
}

static inline void lab_before(void) {
    if (!lab_is_watching() || !lab_claim() || lab.depth++) return;
    lab.is_asked = 0;
    if (lab.is_recorded) {
        if (lab.is_legacy && (lab_integer(LAB_LIST_INDEX) || lab_integer(LAB_RENDER_MODE) != LAB_RENDER)) return;
        if (lab.version >= 30 && lab_integer(LAB_RASTERIZER_DISCARD)) return;
    }
    lab.draws++;
    if (!lab.is_recorded || lab.recorded == LAB_MAX_DRAWS) return;
    lab.is_asked = 1;
    lab.samples[lab.recorded] = -1;
    if (lab_has_own_query()) return;
    lab.gl.GenQueries(1, &lab.queries[lab.recorded]);
    lab.gl.BeginQuery(LAB_SAMPLES_PASSED, lab.queries[lab.recorded]);
}

/* `index_type` is 0 for arrays, and -1 for the vertices between glBegin and glEnd. */
static inline void lab_after(lab_u mode, int first, int count, int index_type, lab_p indices,
                             int instances, int base) {
    if (!lab.depth || !lab_is_watching() || --lab.depth || !lab.is_asked) return;
    if (lab.queries[lab.recorded++]) lab.gl.EndQuery(LAB_SAMPLES_PASSED);
    if (!lab.has_swapped) lab_collect_samples(); /* The frame may end only with the program. */
    double started = lab_now();
    lab_u program = (lab_u)lab_integer(LAB_CURRENT_PROGRAM);
    int is_linked = 0, index_slot = -1, found = 0;
    int has_stacks = lab.is_legacy && (lab.version < 41 || !lab_integer(LAB_PIPELINE_BINDING));
    if (program) lab.gl.GetProgramiv(program, LAB_LINK_STATUS, &is_linked);
    if (program && lab.programs[program % LAB_SLOTS] != program) lab_link(program);

    lab_attribute attributes[17];
    memset(attributes, 0, sizeof attributes);
    long used = (long)first + count;
    if (index_type > 0 && count > 0) {
        int buffer = lab_integer(LAB_ELEMENT_BUFFER_BINDING), width = lab_bytes_of(index_type);
        used = 0;
        if (buffer) {
            index_slot = lab_buffer_slot(buffer);
        } else if (lab_is_memory(indices)) {
            index_slot = lab_slot(LAB_SLOTS - 1, indices, (size_t)count * (size_t)width);
            used = base ? 0 : lab_vertices_used(indices, count, width);
            indices = NULL;
        }
    }
    if (index_type < 0) {
        strcpy(attributes[found++].name, "gl_Vertex");
        attributes->size = 3, attributes->type = LAB_FLOAT;
        attributes->slot = lab_slot(LAB_SLOTS - 2, lab.vertices.bytes, lab.vertices.length);
    } else if (count > 0) {
        found = lab_ask_attributes(attributes, is_linked ? program : 0);
        for (int i = 0; i < found; i++) {
            lab_attribute *each = &attributes[i];
            size_t width = (size_t)((each->size > 4 ? 4 : each->size) * lab_bytes_of(each->type));
            each->slot = each->buffer ? lab_buffer_slot(each->buffer) : -1;
            if (each->buffer) continue;
            if (used > 0 && first >= 0 && !each->divisor && each->type <= LAB_DOUBLE && lab_is_memory(each->pointer))
                each->slot = lab_slot(LAB_SLOTS - 3 - i, each->pointer,
                                      (size_t)(used - 1) * (each->stride ? (size_t)each->stride : width) + width);
            each->pointer = NULL;
        }
    }

    lab_put("{\"mode\":%d,\"first\":%d,\"count\":%d,\"instances\":%d,\"base\":%d,\"program\":%u,", (int)mode,
            first, count, instances, base, program);
    if (index_type > 0) lab_put("\"indices\":[%d,%d,%.0f],", index_type, index_slot, (double)(uintptr_t)indices);
    lab_put_state();
    lab_put(",\"attributes\":[");
    for (int i = 0; i < found; i++) {
        lab_attribute *each = &attributes[i];
        lab_put("%s[\"%s\",%d,%d,%d,%d,%d,%d,%.0f]", i ? "," : "", each->name, each->size, each->type,
                each->is_normalized, each->stride, each->divisor, each->slot, (double)(uintptr_t)each->pointer);
    }
    lab_put("],\"uniforms\":[");
    lab_put_uniforms(is_linked ? program : 0, has_stacks);
    lab_put("]}\n");
    lab.spent += lab_now() - started;
}

/* For a call that draws what the probe cannot read. */
static inline void lab_after_opaque(void) { lab_after((lab_u)LAB_NO_GEOMETRY, 0, 0, 0, NULL, 1, 0); }

static inline void lab_begin(lab_u mode) {
    lab_before();
    lab.begin_mode = mode, lab.vertices.length = 0;
}

static inline void lab_vertex(double x, double y, double z) {
    const float point[3] = {(float)x, (float)y, (float)z};
    char *end;
    if (lab.depth && lab.is_asked && lab.vertices.length <= LAB_MAX_BUFFER &&
        (end = lab_extend(&lab.vertices, sizeof point)))
        memcpy(end, point, sizeof point);
}

static inline void lab_end(void) {
    if (lab.vertices.length) lab_after(lab.begin_mode, 0, (int)(lab.vertices.length / 12), -1, NULL, 1, 0);
    else lab_after_opaque();
}

#define LAB_WRAPPER(name, parameters, arguments, before, after) \
    static inline void LAB_API lab_##name parameters { \
        if (!lab.is_loaded) lab_load(); \
        before; \
        lab.gl.name arguments; \
        after; \
    }
LAB_CALLS(LAB_WRAPPER)

#ifdef __cplusplus
}
#endif

/* ---- From here on, the program's calls come to us ---- */

#ifndef LAB_PRELOADED
#undef lab
#undef glDrawArrays
#define glDrawArrays lab_DrawArrays
#undef glDrawArraysInstanced
#define glDrawArraysInstanced lab_DrawArraysInstanced
#undef glDrawElements
#define glDrawElements lab_DrawElements
#undef glDrawElementsInstanced
#define glDrawElementsInstanced lab_DrawElementsInstanced
#undef glDrawElementsBaseVertex
#define glDrawElementsBaseVertex lab_DrawElementsBaseVertex
#undef glDrawElementsInstancedBaseVertex
#define glDrawElementsInstancedBaseVertex lab_DrawElementsInstancedBaseVertex
#undef glDrawRangeElements
#define glDrawRangeElements lab_DrawRangeElements
#undef glDrawArraysInstancedBaseInstance
#define glDrawArraysInstancedBaseInstance lab_DrawArraysInstancedBaseInstance
#undef glDrawElementsInstancedBaseInstance
#define glDrawElementsInstancedBaseInstance lab_DrawElementsInstancedBaseInstance
#undef glDrawElementsInstancedBaseVertexBaseInstance
#define glDrawElementsInstancedBaseVertexBaseInstance lab_DrawElementsInstancedBaseVertexBaseInstance
#undef glDrawArraysIndirect
#define glDrawArraysIndirect lab_DrawArraysIndirect
#undef glDrawElementsIndirect
#define glDrawElementsIndirect lab_DrawElementsIndirect
#undef glDrawTransformFeedback
#define glDrawTransformFeedback lab_DrawTransformFeedback
#undef glMultiDrawArrays
#define glMultiDrawArrays lab_MultiDrawArrays
#undef glMultiDrawElements
#define glMultiDrawElements lab_MultiDrawElements
#undef glMultiDrawArraysIndirect
#define glMultiDrawArraysIndirect lab_MultiDrawArraysIndirect
#undef glMultiDrawElementsIndirect
#define glMultiDrawElementsIndirect lab_MultiDrawElementsIndirect
#undef glRectf
#define glRectf lab_Rectf
#undef glEvalMesh2
#define glEvalMesh2 lab_EvalMesh2
#undef glCallList
#define glCallList lab_CallList
#undef glCallLists
#define glCallLists lab_CallLists
#undef glBegin
#define glBegin lab_Begin
#undef glEnd
#define glEnd lab_End
#undef glVertex2f
#define glVertex2f lab_Vertex2f
#undef glVertex3f
#define glVertex3f lab_Vertex3f
#undef glVertex2fv
#define glVertex2fv lab_Vertex2fv
#undef glVertex3fv
#define glVertex3fv lab_Vertex3fv
#undef glVertex2d
#define glVertex2d lab_Vertex2d
#undef glVertex3d
#define glVertex3d lab_Vertex3d
#undef glVertex2dv
#define glVertex2dv lab_Vertex2dv
#undef glVertex3dv
#define glVertex3dv lab_Vertex3dv
#undef glVertex2i
#define glVertex2i lab_Vertex2i
#undef glVertex3i
#define glVertex3i lab_Vertex3i
#undef glVertex2iv
#define glVertex2iv lab_Vertex2iv
#undef glVertex3iv
#define glVertex3iv lab_Vertex3iv
#undef glClear
#define glClear lab_Clear
#undef glClearBufferfv
#define glClearBufferfv lab_ClearBufferfv
#undef glClearBufferfi
#define glClearBufferfi lab_ClearBufferfi
#undef glDrawPixels
#define glDrawPixels lab_DrawPixels
#undef glBitmap
#define glBitmap lab_Bitmap
#undef glBlitFramebuffer
#define glBlitFramebuffer lab_BlitFramebuffer
#undef glBlitNamedFramebuffer
#define glBlitNamedFramebuffer lab_BlitNamedFramebuffer
#undef glBlitFramebufferEXT
#define glBlitFramebufferEXT lab_BlitFramebufferEXT
#undef glMultiDrawElementsBaseVertex
#define glMultiDrawElementsBaseVertex lab_MultiDrawElementsBaseVertex
#undef glDrawRangeElementsBaseVertex
#define glDrawRangeElementsBaseVertex lab_DrawRangeElementsBaseVertex
#undef glFlush
#define glFlush lab_Flush
#undef glLinkProgram
#define glLinkProgram lab_LinkProgram
#undef glGetUniformLocation
#define glGetUniformLocation lab_GetUniformLocation

#ifdef GLFW_VERSION_MAJOR
#define glfwSwapBuffers(window) (lab_swap(), glfwSwapBuffers(window))
#endif
#ifdef SDL_MAJOR_VERSION
#define SDL_GL_SwapWindow(window) (lab_swap(), SDL_GL_SwapWindow(window))
#endif
#ifdef GLX_VERSION_1_1
#define glXSwapBuffers(display, window) (lab_swap(), glXSwapBuffers(display, window))
#endif
#ifdef _WINGDI_
#define SwapBuffers(device) (lab_swap(), SwapBuffers(device))
#endif
/* These libraries draw by themselves, out of the header's sight. */
#define LAB_DRAWN_BY(call) (lab_before(), call, lab_after_opaque())
#ifdef GLUT_API_VERSION
#define glutSwapBuffers() (lab_swap(), glutSwapBuffers())
#define glutSolidCube(...) LAB_DRAWN_BY(glutSolidCube(__VA_ARGS__))
#define glutWireCube(...) LAB_DRAWN_BY(glutWireCube(__VA_ARGS__))
#define glutSolidSphere(...) LAB_DRAWN_BY(glutSolidSphere(__VA_ARGS__))
#define glutWireSphere(...) LAB_DRAWN_BY(glutWireSphere(__VA_ARGS__))
#define glutSolidCone(...) LAB_DRAWN_BY(glutSolidCone(__VA_ARGS__))
#define glutWireCone(...) LAB_DRAWN_BY(glutWireCone(__VA_ARGS__))
#define glutSolidTorus(...) LAB_DRAWN_BY(glutSolidTorus(__VA_ARGS__))
#define glutWireTorus(...) LAB_DRAWN_BY(glutWireTorus(__VA_ARGS__))
#define glutSolidTeapot(...) LAB_DRAWN_BY(glutSolidTeapot(__VA_ARGS__))
#define glutWireTeapot(...) LAB_DRAWN_BY(glutWireTeapot(__VA_ARGS__))
#endif
#ifdef GLU_VERSION_1_1
#define gluSphere(...) LAB_DRAWN_BY(gluSphere(__VA_ARGS__))
#define gluCylinder(...) LAB_DRAWN_BY(gluCylinder(__VA_ARGS__))
#define gluDisk(...) LAB_DRAWN_BY(gluDisk(__VA_ARGS__))
#endif
#endif
#endif
