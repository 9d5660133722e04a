/* Hashes and UUIDs. */
#include "plan/evaluate/parts.h"

#include <nettle/base16.h>
#include <nettle/nettle-meta.h>
#include <string.h>
#include <sys/random.h>

static const char *hexadecimal(Job *job, const uint8_t *bytes, size_t count)
{
    char *text = job_alloc(job, (2 * count) + 1, 1);
    base16_encode_update(text, count, bytes);
    return text;
}

/* RFC 4122's version 4. */
static const char *random_uuid(Job *job)
{
    uint8_t bytes[16];
    if (getentropy(bytes, sizeof bytes) != 0) {
        job_fail(job, STATE_GENERAL, "the system has no random numbers for a UUID");
    }
    bytes[6] = (bytes[6] & 0x0F) | 0x40;
    bytes[8] = (bytes[8] & 0x3F) | 0x80;
    const char *digits = hexadecimal(job, bytes, sizeof bytes);
    return string_format(job, "%.8s-%.4s-%.4s-%.4s-%s", digits, digits + 8, digits + 12, digits + 16,
                         digits + 20);
}

const char *evaluate_digest(const Application *call)
{
    static const struct nettle_hash *const hashes[] = {&nettle_md5, &nettle_sha1, &nettle_sha256,
                                                       &nettle_sha384, &nettle_sha512};
    if (call->function == FN_UUID) {
        return random_uuid(call->job);
    }
    const struct nettle_hash *hash = hashes[call->function - FN_MD5];
    void *context = job_alloc(call->job, hash->context_size, 1);
    uint8_t *digest = job_alloc(call->job, hash->digest_size, 1);
    hash->init(context);
    hash->update(context, strlen(call->args[0].text), (const uint8_t *)call->args[0].text);
    hash->digest(context, hash->digest_size, digest);
    return hexadecimal(call->job, digest, hash->digest_size);
}
