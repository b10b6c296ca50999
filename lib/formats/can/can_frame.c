/* The fields are those of ISO 11898-1, as listed in Linux's include/linux/can/length.h. */
#include "formats/can/can.h"

enum {
    /* The CRC delimiter, the acknowledgement and its delimiter, end of frame, and intermission. */
    TRAILER_BITS = 1 + 2 + 7 + 3,
    EXTENSION_BITS = 18
};

/* A stuff bit follows five equal bits, and can itself start the next five. */
static int64_t with_stuff_bits(int64_t bits)
{
    return bits + (bits - 1) / 4;
}

/* Above 8 bytes, a frame is padded to one of a few lengths. */
static int64_t padded_length(int64_t bytes)
{
    const int64_t step = bytes <= 8 ? 1 : bytes <= 24 ? 4 : 16;
    return ceil_div(bytes, step) * step;
}

struct frame_bits can_frame_bits(struct can_frame frame)
{
    if (!frame.fd) {
        const int64_t header = frame.extended ? 39 : 19;
        const int64_t crc = 15;
        return (struct frame_bits){with_stuff_bits(header + 8 * frame.bytes + crc) + TRAILER_BITS};
    }
    const int64_t bytes = padded_length(frame.bytes);
    const int64_t up_to_rate_switch = frame.extended ? 36 : 17;
    const int64_t state_and_length = 1 + 4;
    /* The count of stuff bits and the CRC have a fixed stuff bit before every four. */
    const int64_t count_and_crc = 4 + (bytes <= 16 ? 17 : 21);
    const int64_t before = with_stuff_bits(up_to_rate_switch);
    const int64_t all = with_stuff_bits(up_to_rate_switch + state_and_length + 8 * bytes) +
                        count_and_crc + ceil_div(count_and_crc, 4);
    return (struct frame_bits){before + TRAILER_BITS, all - before};
}

/* The bits in the order in which they are sent: the top 11, then one that a standard frame wins. */
int64_t can_arbitration_key(struct can_frame frame)
{
    const int64_t id = frame.id;
    if (!frame.extended)
        return id << (EXTENSION_BITS + 1);
    const int64_t extension = id & ((1 << EXTENSION_BITS) - 1);
    return (id >> EXTENSION_BITS) << (EXTENSION_BITS + 1) | 1 << EXTENSION_BITS | extension;
}
