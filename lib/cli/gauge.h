#include "cli/subjects.h"
