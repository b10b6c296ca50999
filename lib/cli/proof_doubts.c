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

void warn_if_upside_down(struct cli *cli, const struct system *system,
                         const struct subject_source *source, size_t index)
{
    if (system->highest_is_stated)
        return;
    struct subject_source turned = *source;
    turned.flags.given[SETTING_HIGHEST] = true;
    turned.flags.highest = system->highest == HIGHEST_MAX ? HIGHEST_MIN : HIGHEST_MAX;
    struct subject subject;
    struct error refusal;
    const bool built =
        opam_subject_build(&subject, &turned, index, &(struct warnings){0}, &refusal);
    if (!built && strcmp(refusal.message, OUT_OF_MEMORY) == 0)
        cli_report(cli, FAIL_MEMORY(&cli->error));
    if (built) {
        struct analysis *analysis = opam_analysis_new(subject.system);
        if (cli_report(cli, analysis || FAIL_MEMORY(&cli->error)) &&
            opam_analysis_proves(analysis, &subject.system->given, 0, system->task_count))
            opam_warn(&cli->warnings,
                      "%.200s: the priorities look upside down: they are proved safe with "
                      "--highest %s",
                      system->name, opam_highest_names[turned.flags.highest]);
        opam_analysis_free(analysis);
    }
    opam_subject_free(&subject);
}
