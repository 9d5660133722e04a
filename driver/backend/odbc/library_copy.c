#include "backend/odbc/library_copy.h"

#include "base/text.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

typedef ElfW(Ehdr) FileHeader;
typedef ElfW(Shdr) Section;
typedef ElfW(Sym) Symbol;

static void *fail(Error *error, const char *name, const char *reason)
{
    error_set(error, STATE_CANNOT_CONNECT, "cannot load a copy of %s for the backend: %s", name, reason);
    return NULL;
}

/* The loader looks in the program's libraries first, where it would find the originals. So the copy's own
 * symbols are made to bind to itself, and the supplied ones become plain addresses. RTLD_DEEPBIND would do
 * as much, but would also take the copy away from a program's own malloc(). */
static void bind_symbol(Symbol *symbol, const char *name, Supplier supplier)
{
    if (symbol->st_shndx != SHN_UNDEF) {
        symbol->st_other |= STV_PROTECTED;
        return;
    }
    void *address =
        supplier.library && string_starts_with(name, supplier.prefix) ? dlsym(supplier.library, name) : NULL;
    if (address) {
        symbol->st_shndx = SHN_ABS;
        symbol->st_value = (uintptr_t)address;
        symbol->st_other = STV_HIDDEN;
    }
}

/* The image is one that the loader has accepted already. */
static bool bind_symbols(int file, size_t size, Supplier supplier)
{
    char *image = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (image == MAP_FAILED) {
        return false;
    }
    const FileHeader *header = (const FileHeader *)image;
    const Section *sections = (const Section *)(image + header->e_shoff);
    for (const Section *section = sections; section < sections + header->e_shnum; section++) {
        if (section->sh_type == SHT_DYNSYM) {
            Symbol *symbols = (Symbol *)(image + section->sh_offset);
            const char *names = image + sections[section->sh_link].sh_offset;
            for (size_t i = section->sh_info; i < section->sh_size / sizeof *symbols; i++) {
                bind_symbol(&symbols[i], names + symbols[i].st_name, supplier);
            }
        }
    }
    return munmap(image, size) == 0;
}

/* A descriptor, or -1. */
static int copy_into_memory(const char *name, const char *path, Supplier supplier)
{
    enum { CHUNK = 1 << 20 };
    int original = open(path, O_RDONLY | O_CLOEXEC);
    if (original < 0) {
        return -1;
    }
    int copy = memfd_create(name, MFD_CLOEXEC);
    size_t size = 0;
    ssize_t sent = copy < 0 ? -1 : sendfile(copy, original, NULL, CHUNK);
    for (; sent > 0; sent = sendfile(copy, original, NULL, CHUNK)) {
        size += (size_t)sent;
    }
    if (copy >= 0 && (sent < 0 || !bind_symbols(copy, size, supplier))) {
        (void)close(copy);
        copy = -1;
    }
    (void)close(original);
    return copy;
}

void *library_copy_open(const char *name, Supplier supplier, Error *error)
{
    /* The original stays loaded too, so that whoever asks for it by name never gets the copy. */
    void *original = dlopen(name, RTLD_LAZY | RTLD_LOCAL);
    struct link_map *loaded = NULL;
    if (!original || dlinfo(original, RTLD_DI_LINKMAP, &loaded) != 0) {
        return fail(error, name, dlerror());
    }
    char text[128];
    int copy = copy_into_memory(name, loaded->l_name, supplier);
    if (copy < 0) {
        return fail(error, name, strerror_r(errno, text, sizeof text));
    }
    /* The descriptor stays open: the loader knows the copy by this name, which must mean nothing else. */
    (void)snprintf(text, sizeof text, "/proc/self/fd/%d", copy);
    void *library = dlopen(text, RTLD_LAZY | RTLD_LOCAL);
    if (!library) {
        (void)close(copy);
        return fail(error, name, dlerror());
    }
    return library;
}
