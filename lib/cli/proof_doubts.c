#include "cli/proof_doubts.h"

#include <string.h>

#include "check/check.h"

void warn_of_weak_proof(struct cli *cli, const struct system *system,
                        const struct assignment *assignment)
{
    struct analysis *analysis = opam_analysis_new(system);
    const struct verdict verdict =
        analysis ? opam_check(analysis, assignment) : (struct verdict){0};
    cli_report(cli, (analysis && opam_warn_of_doubts(&verdict, &cli->warnings)) ||
                        FAIL_MEMORY(&cli->error));
    opam_analysis_free(analysis);
}
