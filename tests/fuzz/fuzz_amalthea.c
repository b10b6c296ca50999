/* Amalthea models, through to the model. */
#include "fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_import("amalthea", data, size);
    return 0;
}
