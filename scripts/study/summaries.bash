# Summaries and pages. Awk gets the fields that it needs from `table`, and only counts and averages.

# fields COLUMNS [FILE]...: those columns, between tabs, each ready to be copied into a CSV table.
fields() { table --as tabs --columns "$@"; }

# By set and method, from picks joined with their runs' indicators: how many are safe, and the means.
overview() {
    echo sequences,method,picks,proved,missing,hard_misses,hv,gd_plus,igd_plus,spread
    fields set,method,verdict,hard_misses,hv,gd_plus,igd_plus,spread | awk -F '\t' '
        { key = ($1 == "" ? "as searched" : $1) "," $2 }
        { if ($3 == "misses" || $4 > 0) missing[key]++; else proved[key] += $3 == "proved" }
        !picks[key]++ { keys[++count] = key }
        { for (i = 4; i <= NF; i++) if ($i != "") sum[key, i] += $i }
        END {
            for (k = 1; (key = keys[k]); k++) {
                printf "%s,%d,%d,%d", key, picks[key], proved[key], missing[key]
                for (i = 4; i <= 8; i++) printf ",%s", ((key, i) in sum) ? sprintf(i == 4 ? "%.1f" : "%.3f", sum[key, i] / picks[key]) : ""
                print ""
            }
        }'
}

# cost PATTERN: time and memory by subject and method. The pattern is first cut from the subject.
cost() {
    echo subject,method,runs,mean_seconds,max_seconds,mean_peak_mb
    fields 'subject,method,seconds,peak_kb?' | awk -F '\t' -v ignored="$1" '
        { sub(ignored, "", $1); key = $1 "," $2; seconds[key] += $3; kb[key] += $4 }
        !runs[key]++ { keys[++count] = key }
        $3 > longest[key] + 0 { longest[key] = $3 }
        END {
            for (i = 1; (key = keys[i]); i++)
                printf "%s,%d,%.3f,%.3f,%s\n", key, runs[key], seconds[key] / runs[key], longest[key],
                    kb[key] ? sprintf("%.1f", kb[key] / runs[key] / 1024) : ""
        }'
}

# element TAG TEXT
element() { printf '<%s>%s</%s>\n' "$1" "$(sed 's/&/\&amp;/g; s/</\&lt;/g; s/>/\&gt;/g' <<<"$2")" "${1%% *}"; }

# html [ARGUMENT]...: what `table` prints, as a part of a page.
html() { echo '<div class=table>' && table "$@" | opam-convert --to html | sed -n '/^<thead>/y/_/ /; /^<table>/,/^<.table>/p' && echo '</div>'; }

# start_page TITLE
start_page() { cat "$SCRIPTS/head.html" && element title "$1" && element h1 "$1"; }

# picture FILE DESCRIPTION: as an image, an SVG can neither run scripts nor clash with another.
picture() { printf '<img alt="%s" src="data:image/svg+xml;base64,%s">\n' "$2" "$(base64 -w0 <"$1")"; }
