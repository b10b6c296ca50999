#include "synth/sampling.h"
