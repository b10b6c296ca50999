# Small samples for the tests of opam-convert. Load it after helpers.

SEEDS=$ROOT/tests/fuzz/seeds

# edited SEED SCRIPT: writes the file "model": that seed, changed by the sed script.
edited() {
    sed "$2" "$SEEDS/$1" >model
    ! cmp -s model "$SEEDS/$1" || { echo "nothing matches $2" >&2; return 1; }
}

# converted COLUMN ARGUMENT...: that column of the converted table, with - for an empty cell.
converted() {
    opam-convert "${@:2}" 2>warnings | sed -E 's/,$/,-/; s/,,/,-,/g; s/,,/,-,/g' | cells "$1"
}

# refused PART ARGUMENT...: status 2, no output, and a last line that holds PART.
# shellcheck disable=SC2154 # `run` sets these variables.
refused() {
    run -2 --separate-stderr opam-convert "${@:2}"
    equal "$output" "" && contains "${stderr_lines[-1]}" "$1"
}

# xlsx_row CELL...: a word is an inline string, <...> stands as it is, and the rest are numbers.
xlsx_row() {
    local cell
    printf '<row>'
    for cell; do
        case $cell in
        '<'*) printf '%s' "$cell" ;;
        [0-9]*) printf '<c><v>%s</v></c>' "$cell" ;;
        *) printf '<c t="inlineStr"><is><t>%s</t></is></c>' "$cell" ;;
        esac
    done
    printf '</row>'
}

# xlsx FILE NAME=XML...: a workbook with these sheets, and with $STRINGS, $STYLES and $BOOK. A name that
# starts with a dot is hidden. An XML of - comes from standard input.
xlsx() {
    local sheet number=0 sheets='' links='' state
    mkdir -p parts/_rels parts/xl/_rels
    for sheet in "${@:2}"; do
        number=$((number + 1)) state=visible
        [[ $sheet != .* ]] || state=hidden
        sheets+="<sheet name='${sheet%%=*}' state='$state' r:id='r$number'/>"
        links+="<Relationship Id='r$number' Type='t/worksheet' Target='s$number.xml'/>"
        {
            printf '<worksheet>'
            if [[ ${sheet#*=} == - ]]; then cat; else printf '%s' "${sheet#*=}"; fi
            printf '</worksheet>'
        } >"parts/xl/s$number.xml"
    done
    links+="<Relationship Id='s' Type='t/sharedStrings' Target='/xl/strings.xml'/>"
    links+="<Relationship Id='t' Type='t/styles' Target='styles.xml'/>"
    echo "<Relationships><Relationship Id='w' Type='t/officeDocument' Target='xl/workbook.xml'/>
        </Relationships>" >parts/_rels/.rels
    echo "<Relationships>$links</Relationships>" >parts/xl/_rels/workbook.xml.rels
    echo "<workbook><sheets>$sheets</sheets>${BOOK:-}</workbook>" >parts/xl/workbook.xml
    echo "<sst>${STRINGS:-}</sst>" >parts/xl/strings.xml
    echo "<styleSheet>${STYLES:-}</styleSheet>" >parts/xl/styles.xml
    rm -f "$1"
    (cd parts && zip -q -1 -r "../$1" .)
    rm -r parts
}

# ods FILE: a workbook whose content comes from standard input.
ods() {
    cat >content.xml
    rm -f "$1"
    zip -q -1 -m "$1" content.xml
}
