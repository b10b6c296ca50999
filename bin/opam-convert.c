/* opam-convert: workbooks and other tools' models -> task table -> code and documents. */
#include <string.h>

#include "base/text.h"
#include "bin/convert/convert.h"
#include "cli/machine.h"

static bool parse_unit(const char *text, void *exponent, struct error *error)
{
    return opam_unit_parse(text, exponent) || FAIL(error, "\"%.60s\" is not s, ms, us or ns", text);
}

/* Such as 500000, 500k, 500 kbit/s or 2Mbps. */
static bool parse_bitrate(const char *text, void *target, struct error *error)
{
    static const char *const endings[] = {"", "bit/s", "bps", "bit", "baud", NULL};
    struct decimal rate = {0};
    ticks bits = 0;
    const char *rest = opam_decimal_scan(text, '.', &rate);
    rest = rest ? rest + strspn(rest, " ") : "?";
    const int places = lower_case(*rest) == 'k' ? 3 : lower_case(*rest) == 'm' ? 6 : 0;
    if (opam_find_choice(rest + (places > 0), endings) == NOT_FOUND || rate.digits <= 0 ||
        opam_to_ticks(rate, (struct decimal){1, -places}, &bits) != ON_GRID || bits < 1000 ||
        bits > 1000000000)
        return FAIL(error, "\"%.60s\" is not a bit rate from 1k to 1000M, such as 500k", text);
    *(int64_t *)target = bits;
    return true;
}

static bool parse_prefix(const char *text, void *target, struct error *error)
{
    static const char allowed[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
    *(const char **)target = text;
    return (!is_digit(text[0]) && !text[strspn(text, allowed)]) ||
           FAIL(error, "\"%.60s\" cannot start a name in C; try APP_", text);
}

static bool parse_template(const char *text, void *target, struct error *error)
{
    *(const char **)target = text;
    return check_template(text, error);
}

int main(int argc, char **argv)
{
    const char *readable[MAX_FORMATS + 1];
    const char *writable[MAX_FORMATS + 1];
    format_names(readable, true);
    format_names(writable, false);
    size_t from = NOT_FOUND;
    size_t to = NOT_FOUND;
    const struct phrase from_help = opam_list_choices(readable);
    const struct phrase to_help =
        opam_phrase("csv (default), %s", opam_list_choices(writable + 1).text);
    struct convert_request request = {.prefix = ""};
    struct import_options *import = &request.options;
    const struct option options[] = {
        {"to", OPTION_CHOICE, &to, "FORMAT", to_help.text, .choices = writable},
        {"from", OPTION_CHOICE, &from, "FORMAT", from_help.text, .choices = readable},
        {"explain", OPTION_FLAG, &request.explains,
         .help = "write how each column is read instead"},
        {"sheet", OPTION_TEXT, &import->sheet, "NAME", "workbooks: the sheet with the tasks"},
        {"unit", OPTION_CUSTOM, &import->unit, "UNIT", "MAST: the unit of its times (default ms)",
         .parse = parse_unit, .given = &import->has_unit},
        {"bitrate", OPTION_CUSTOM, &import->bitrate, "RATE", "CAN: bits a second, such as 500k",
         .parse = parse_bitrate},
        {"data-bitrate", OPTION_CUSTOM, &import->data_bitrate, "RATE",
         "CAN FD: the second bit rate, such as 2M", .parse = parse_bitrate},
        {"event-gap", OPTION_TIME, &import->event_gap, "TIME",
         "CAN: the least time between a frame's events", .least = 1},
        {"prefix", OPTION_CUSTOM, &request.prefix, "TEXT",
         "--to c: the start of every macro's name", .parse = parse_prefix},
        {"template", OPTION_CUSTOM, &request.template, "LINE",
         "--to c: this for each {name} or {NAME}, {priority}", .parse = parse_template},
        THREADS_OPTION(&request.threads),
        {0},
    };
    const struct command command = {
        .name = "opam-convert",
        .summary =
            "Makes a task table of a sheet, a workbook, a CAN database, or a MAST, Amalthea\n"
            "or SimSo model. With --to, it writes a C header, rt-app's JSON or a document.",
        .example = "opam-convert tasks.xlsx | opam-coevo --pick | opam-convert --to c",
        .options = options,
        .takes_settings = true,
    };
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    request.from = from == NOT_FOUND ? NULL : format_named(readable[from]);
    request.to = format_named(to != NOT_FOUND ? writable[to] : request.template ? "c" : "csv");
    convert_files(&cli, &request);
    return cli_finish(&cli);
}
