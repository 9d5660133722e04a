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

/* The copy's own symbols are made to bind to itself, and the supplied ones become plain addresses. */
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

typedef struct Image {
    char *bytes;
    size_t size;
} Image;

/* NULL unless all the items are within the image, and aligned. */
static void *items_at(Image image, size_t offset, size_t count, size_t size, size_t alignment)
{
    bool fits = offset <= image.size && count <= (image.size - offset) / size && offset % alignment == 0;
    return fits ? image.bytes + offset : NULL;
}

#define ITEMS_AT(image, offset, count, type)                                                                 \
    ((type *)items_at(image, offset, count, sizeof(type), _Alignof(type)))

static bool bind_table(Image image, const Section *table, const Section *strings, Supplier supplier)
{
    size_t count = table->sh_size / sizeof(Symbol);
    Symbol *symbols = ITEMS_AT(image, table->sh_offset, count, Symbol);
    const char *names = ITEMS_AT(image, strings->sh_offset, strings->sh_size, char);
    if (!symbols || !names || strings->sh_size == 0 || names[strings->sh_size - 1] != '\0') {
        return false;
    }
    for (size_t i = table->sh_info; i < count; i++) { /* those before it are local */
        if (symbols[i].st_name >= strings->sh_size) {
            return false;
        }
        bind_symbol(&symbols[i], names + symbols[i].st_name, supplier);
    }
    return true;
}

/* Nothing is taken on trust: the loader never reads sections, and the file may have been replaced since. */
static bool bind_image(Image image, Supplier supplier)
{
    enum { OWN_CLASS = sizeof(void *) == 8 ? ELFCLASS64 : ELFCLASS32 };
    const FileHeader *header = ITEMS_AT(image, 0, 1, FileHeader);
    if (!header || memcmp(header->e_ident, ELFMAG, SELFMAG) != 0 || header->e_ident[EI_CLASS] != OWN_CLASS) {
        return false;
    }
    const Section *sections = ITEMS_AT(image, header->e_shoff, header->e_shnum, Section);
    for (size_t i = 0; sections && i < header->e_shnum; i++) {
        if (sections[i].sh_type == SHT_DYNSYM && sections[i].sh_link < header->e_shnum) {
            return bind_table(image, &sections[i], &sections[sections[i].sh_link], supplier);
        }
    }
    return false;
}

static bool bind_symbols(int file, size_t size, Supplier supplier)
{
    Image image = {mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0), size};
    if (image.bytes == MAP_FAILED) {
        return false;
    }
    bool is_bound = bind_image(image, supplier);
    (void)munmap(image.bytes, size);
    errno = ENOEXEC;
    return is_bound;
}

/* A descriptor, or -1 and errno. */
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
