/* MAST models, through to the model. */
#include "fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_import("mast", data, size);
    return 0;
}
