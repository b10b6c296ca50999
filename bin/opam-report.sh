#!/bin/bash
# opam-report: a task table -> one HTML page for a review, made by the other commands.
set -eu -o pipefail
[[ $0 != */* ]] || PATH=$(cd "${0%/*}" && pwd):$PATH
export LC_ALL=C

SETTINGS='kernel|cores|highest|isr_highest|levels|isr_levels|isr_limit|ties|protocol|switch_cost'
SETTINGS+='|fault_rate|fault_cost|horizon|tick|kernel_tick|scale|overlap'

usage() {
    cat <<'END'
Usage: opam-report [OPTION]... [FILE]
Writes one HTML page with a table's verdict, doubts, bounds and pictures.
It exits with 1 unless the table is proved.

Example:
  opam-report --since last-week.csv tasks.csv > review.html

Options:
      --since FILE          add what changed since this table, and what it cost
      --spare N%            ask for a proof with execution times that much longer
      --strict              exit with 1 after any warning
  -o, --output FILE         write to FILE, replacing it only when complete
  -h, --help                show this help
  -V, --version             show the version

It also takes opam-convert's settings and its flags for reading.
END
    opam-convert --help | sed -n '/^Settings/,/^$/p'
    echo 'See opam-report(1).'
}

fail() { printf 'opam-report: %s\n' "$1" >&2 && exit 2; }
escape() { tr -d '\000-\011\013-\037' | sed 's/&/\&amp;/g; s/</\&lt;/g; s/>/\&gt;/g; s/"/\&quot;/g'; }
text() { printf '%s\n' "$1" | escape; }
word() { if [[ $1 =~ ^[-A-Za-z0-9_.,:=%/+]+$ ]]; then printf %s "$1"; else printf %s "'$(printf %s "$1" | sed "s/'/'\\\\''/g")'"; fi; }
has_column() { head -n 1 "$work/new.tasks" | tr '\t' '\n' | grep -x "$1" >/dev/null; }
checksum() { if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -c-64; }

# Our CSV as lines of tab-separated cells, which are rounded and escaped as HTML.
cells() {
    opam-convert --to html | sed -n '/<tr>/p' |
        awk '{ gsub(/<\/t[hd]><t[hd]/, "\t<"); gsub(/<[^>]*>/, ""); print }'
}

# table [only|except PATTERN]: such lines as a table, without the columns that are empty.
table() {
    awk -F '\t' -v only="${1:-}" -v pattern="^(${2:-subject})( \\\\(|\$)" '
        { for (i = 1; i <= NF; i++) { cell[NR, i] = $i; filled[i] += NR > 1 && $i != "" }
          for (i = 1; i <= NF; i++) words[i] += NR > 1 && $i !~ /^[-+.0-9e]*$/
          width = NF > width ? NF : width }
        END { print "<table>"
              for (row = 1; row <= NR; row++) {
                  printf "%s<tr>", row == 1 ? "<thead>" : ""
                  for (i = 1; i <= width; i++) {
                      if (!filled[i] || (cell[1, i] ~ pattern) != (only == "only")) continue
                      printf "<%s class=\"%s\">%s", row == 1 ? "th" : "td", class(row, i), shown(row, i)
                  }
                  print row == 1 ? "</thead>" : ""
              }
              print "</table>" }
        function shown(row, i, s) {
            s = cell[row, i]
            if (row == 1) gsub(/_/, " ", s)
            return cell[1, i] == "note" && s != "" && s == cell[row - 1, i] ? "as above" : s }
        function class(row, i) {
            if (cell[1, i] ~ /^schedulable/ && cell[row, i] ~ /(no|unknown)$/) return "bad"
            return cell[1, i] == "note" ? "note" : words[i] ? "" : "number" }'
}

# rta VERSION FLAG...: opam-rta on that version of the table, which only a CSV file gives as it is.
rta() {
    if [[ -e $work/$1.is-foreign ]]; then
        opam-rta "${@:2}" <"$work/$1.csv"
    else
        opam-rta "${@:2}" ${settings[@]+"${settings[@]}"} -- "${!1}" <"$work/$1"
    fi
}

# judge VERSION: reads the file that this variable names, and leaves its cells, messages and status.
judge() {
    local status=0 at=$work/$1
    cat -- "${!1}" >"$at" 2>/dev/null || fail "${!1}: cannot read it"
    [[ -f ${!1} && ${!1} != - ]] || printf -v "$1" -
    opam-convert ${reading[@]+"${reading[@]}"} ${settings[@]+"${settings[@]}"} -- "${!1}" \
        <"$at" >"$at.csv" 2>"$at.said" || { cat "$at.said" >&2 && exit 2; }
    rta "$1" --by subject >/dev/null 2>&1 || touch "$at.is-foreign"
    rta "$1" --check ${checking[@]+"${checking[@]}"} >"$at.rta" 2>>"$at.said" || status=$?
    ((status < 2)) || { cat "$at.said" >&2 && exit 2; }
    [[ $(rta "$1" --by subject 2>/dev/null | cells | wc -l) -eq 2 ]] || fail "${!1}: a report is for one subject"
    cells <"$at.csv" >"$at.tasks"
    cells <"$at.rta" >"$at.bounds"
    rta "$1" --by system 2>/dev/null | cells >"$at.system"
    echo "$status" >"$at.status"
}

picture() {
    if rta new --by "$1" 2>/dev/null | opam-plot --width 760 -o "$work/$1.svg" 2>"$work/$1.said"; then
        echo "<img alt=\"$2\" src=\"data:image/svg+xml;base64,$(base64 <"$work/$1.svg" | tr -d '\n')\">"
    else
        echo "<p>There is no picture: $(escape <"$work/$1.said")"
    fi
}

headroom() {
    if [[ $(cut -f5 "$work/new.system" | tail -n +2) ]]; then
        echo '<p>The proof holds with all execution times multiplied by <i>max scale</i>, or with one changed as drawn.'
        picture headroom 'How far each execution time may grow'
    else
        echo '<p>Shorter execution times would not give a proof.'
    fi
}

# changes KIND KEY PATTERN IF_NONE: a line for each cell under those titles that differs in the two versions.
changes() {
    awk -F '\t' -v OFS='\t' -v key="$2" -v pattern="$3" -v settings="^($SETTINGS)( |\$)" '
        FNR == 1 { version++; split($0, title); next }
        { for (i = 1; i <= NF; i++) if (title[i] == key) row = $i
          if (!(row in seen)) rows[++row_count] = row
          seen[row]; has[version, row]
          for (i = 2; i <= NF; i++) {
              if (!(title[i] in known)) titles[++title_count] = title[i]
              known[title[i]]
              if ($i != "") cell[version, title[i] ~ settings ? "" : row, title[i]] = $i } }
        END { print key, "what", "before", "now"
              for (r = 0; r <= row_count; r++) {
                  row = rows[r]
                  if (r > 0 && !((1, row) in has && (2, row) in has)) {
                      print row, ((2, row) in has ? "added" : "removed")
                      if (!((2, row) in has)) continue }
                  for (t = 1; t <= title_count; t++)
                      if (titles[t] != key && titles[t] ~ pattern && cell[1, row, titles[t]] "" != cell[2, row, titles[t]] "")
                          print (r > 0 ? row : "(all)"), titles[t], cell[1, row, titles[t]], cell[2, row, titles[t]] }
        }' "$work/old.$1" "$work/new.$1" >"$work/changes"
    if [[ $(wc -l <"$work/changes") -gt 1 ]]; then table <"$work/changes"; else echo "<p>$4"; fi
}

page() {
    local subject warnings
    subject=$(sed -n 2p "$work/new.bounds" | cut -f1)
    warnings=$(sed -n 's/^[a-z-]*: warning: //p' "$work/new.said" | awk '!seen[$0]++' | escape)
    cat <<END
<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Timing of $subject</title>
<style>
body { font: 15px/1.4 system-ui, sans-serif; max-width: 50rem; margin: 1.5rem auto; padding: 0 1rem }
h2 { font-size: 1.15em; margin: 1.5em 0 .4em } h2, h2 + p { break-after: avoid }
table { border-collapse: collapse; font-size: .87em; margin: .6em 0; font-variant-numeric: tabular-nums }
th, td { padding: .15em .5em; text-align: left; vertical-align: top; border-bottom: 1px solid #ccc }
th { vertical-align: bottom; border-color: #333 } tr, img { break-inside: avoid }
li, footer, td { overflow-wrap: break-word } .note { min-width: 14em } .number { text-align: right }
img { display: block; max-width: 100% } footer { margin-top: 2em; font-size: .8em; color: #444 }
.good { color: #14652e } .bad { color: #b3261e; font-weight: bold }
.verdict { border-left: .4em solid; padding: .3em .8em; font-size: 1.1em }
@media print { body { font-size: 10pt; margin: 0; max-width: none } }
</style>
<h1>Timing of $subject</h1>
$(verdict new)
<h2>Doubts</h2>
$(if [[ $warnings ]]; then echo "<ul><li>${warnings//$'\n'/<li>}</ul>"; else echo '<p>None.'; fi)
<h2>Kernel, settings and assumptions</h2>
$(head -n 2 "$work/new.tasks" | table only "$SETTINGS")
<ul>$(has_column kernel || echo '<li>No kernel is named, so the scheduler is taken to be ideal.')
$(has_column priority || echo '<li><b>The table gives no priorities.</b> Those under Bounds are assumed, and the verdict holds only for them.')
<li>No job runs longer than its wcet, and no task arrives more often than the table says.
<li>The table has every task, handler, lock and wait. Switches and faults take no time unless a setting says so.
<li>Columns of notes are not read, whatever they say about timing.
<li>Settings that are not shown have their defaults: see opam-tables(5) and opam-kernels(7).</ul>
END
    [[ ! $old ]] || cat <<END
<h2>Changes since $(text "$old_name")</h2>
$(verdict old 'Before. ')
$(changes tasks task . 'The tables say the same.')
<h2>What they cost</h2>
$(changes bounds task '^(response_bound|end_to_end_bound|schedulable)' 'No bound changed.')
$(changes system core '^(load|max_scale)' '')
END
    cat <<END
<h2>Bounds</h2>
$(table <"$work/new.bounds")
<h2>Where the time goes</h2>
$(picture cause 'The causes of each bound')
<h2>Headroom</h2>
$(table <"$work/new.system")
$(headroom)
<h2>Tasks, as they were read</h2>
$(table except "subject|doubts|$SETTINGS" <"$work/new.tasks")
<footer>Written by opam-report $(opam-rta --version | cut -d ' ' -f2) $(text "$flags")
<br>$(text "$new_name"): SHA-256 $(checksum <"$work/new")
${old:+<br>$(text "$old_name"): SHA-256 $(checksum <"$work/old")}</footer></html>
END
}

verdict() {
    local reason
    reason=$(sed '/^[a-z-]*: warning: /d; s/^opam-rta: //' "$work/$1.said" | escape)
    reason=${reason#"$(sed -n 2p "$work/$1.bounds" | cut -f1)": }
    if [[ $(<"$work/$1.status") == 0 ]]; then
        echo "<p class=\"verdict good\">${2:-}<b>Proved.</b> Every hard deadline is met$spare, under the assumptions below."
    else
        echo "<p class=\"verdict bad\">${2:-}Not proved: <span style=\"font-weight: normal\">${reason:-with --strict, the doubts below count.}</span>"
    fi
}

settings=() reading=() checking=() files=() old='' output='' spare='' flags=''
while (($#)); do
    [[ $1 != --?*=* ]] || set -- "${1%%=*}" "${1#*=}" "${@:2}"
    case $1 in
    -h | --help) usage && exit ;;
    -V | --version) opam-rta --version | sed 's/rta/report/' && exit ;;
    -q | --quiet) ;;
    --strict) checking+=("$1") && flags+=" $1" ;;
    --overlap) settings+=("$1") && flags+=" $1" ;;
    --) files+=("${@:2}") && break ;;
    -?*)
        opam-convert --help | sed -n '/^Settings/,$p' | grep -q -e "^ *$1 " ||
            [[ $1 =~ ^(-o|--(output|since|spare|from|sheet|unit|bitrate|data-bitrate|event-gap))$ ]] ||
            fail "unknown option $1; see --help"
        (($# > 1)) || fail "$1 needs a value"
        case $1 in
        -o | --output) output=$2 ;;
        --since) old=$2 ;;
        --spare) checking+=("$1" "$2") && spare=" with $(text "$2") to spare" ;;
        --from | --sheet | --unit | --*bitrate | --event-gap) reading+=("$1" "$2") ;;
        *) settings+=("$1" "$2") ;;
        esac
        [[ $1 =~ ^(-o|--output|--since)$ ]] || flags+=" $1 $(word "$2")"
        shift
        ;;
    *) files+=("$1") ;;
    esac
    shift
done
((${#files[@]} < 2)) || fail 'a report is for one file'
new=${files[0]:--}
[[ $new != - || ! -t 0 ]] || fail 'name a task table, or pipe one in; see --help'
new_name=$new old_name=$old
[[ $new != - ]] || new_name=stdin

work=$(mktemp -d) || exit 2
trap 'rm -rf "$work"' EXIT
judge new
[[ ! $old ]] || judge old
page >"$work/page"
if [[ -f $output || ($output && $output != - && ! -e $output) ]]; then
    { cp "$work/page" "$output.$$" && mv -f "$output.$$" "$output"; } 2>/dev/null ||
        { rm -f "$output.$$" && fail "$output: cannot write it"; }
elif [[ $output && $output != - ]]; then
    cat "$work/page" >"$output" || exit 2
else
    cat "$work/page" || exit 2
fi
sed 's/^[a-z-]*:/opam-report:/' "$work/new.said" | awk '!seen[$0]++' >&2
exit "$(<"$work/new.status")"
