#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets variables.
load helpers
load convert

HEADER=$(xlsx_row task wcet period)

@test "an .xlsx workbook gives the table that its CSV gives" {
    table t.csv task,wcet,period,preemptive,note pump,1.449,41800000.01,no,'"a, ""b"""' \
        valve,0.1,20,yes,
    STRINGS='<si><t>task</t></si><si><r><t>pu</t></r><r><t>mp</t></r><rPh><t>x</t></rPh></si>' \
        xlsx t.xlsx "Tasks=$(
            xlsx_row '<c t="s"><v>0</v></c>' wcet period preemptive note
            xlsx_row '<c t="s"><v>1</v></c>' 1.4490000000000001 41800000.009999998 \
                '<c t="b"><v>0</v></c>' 'a, "b"'
            xlsx_row valve 1E-1 '<c><f>4*5</f><v>20</v></c>' '<c t="b"><v>1</v></c>'
        )"
    agree "$(opam-convert t.xlsx)" "$(opam-convert t.csv)"
    equal "$(converted period <t.xlsx)" "41800000.01 20"
}

@test "an .ods workbook has repeated, merged and annotated cells, and a million empty rows" {
    ods t.ods <"$SEEDS/ods/content.xml"
    equal "$(opam-convert t.ods)" "subject,task,wcet,period,deadline,preemptive
t,main pump,1.449,10,10,no
t,valve,2,20,,no"
}

@test "tabs and runs of spaces in an .ods cell stay as they are" {
    sed 's/<text:s\/>/<text:s text:c="3"\/>x<text:tab\/>/' "$SEEDS/ods/content.xml" | ods t.ods
    equal "$(converted task t.ods)" $'main   x\tpump valve'
}

@test "an element that has only a prefix is no text" {
    xlsx t.xlsx "T=$HEADER$(xlsx_row '<c t="inlineStr"><is><t>a<x:/>b</t></is></c>' 1 10)"
    equal "$(converted task t.xlsx)" ab
    sed 's/<text:s\/>/<text:\/>/' "$SEEDS/ods/content.xml" | ods t.ods
    equal "$(converted task t.ods)" "mainpump valve"
}

@test "a cell that is left out moves no other, and one merged down holds for each row" {
    xlsx t.xlsx "T=$(
        xlsx_row '<c r="C1"/>' task wcet deadline period core cores
        xlsx_row '<c r="C2"/>' a 1 '<c r="G2"><v>10</v></c>' 1 2
        xlsx_row '<c r="C3"/>' b 1 5 20
    )<mergeCells><mergeCell ref='H2:H3'/></mergeCells>"
    equal "$(converted period t.xlsx) / $(converted core t.xlsx)" "10 20 / 1 1"
}

@test "a unit in a number's format counts, and a time of day is no number" {
    export STYLES='<numFmts><numFmt numFmtId="164" formatCode="0&quot; us&quot;"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="21"/></cellXfs>'
    xlsx t.xlsx "T=$HEADER$(xlsx_row a '<c s="1"><v>250.4</v></c>' 10)"
    equal "$(converted wcet t.xlsx)" 0.2504
    xlsx t.xlsx "T=$HEADER$(xlsx_row a 1 '<c s="2"><v>0.5</v></c>')"
    refused 'period: "12:00:00"' t.xlsx
}

@test "the first visible sheet with tasks is read, or the one that is named" {
    xlsx t.xlsx "Notes=$(xlsx_row 'Read me')" ".Old=$HEADER$(xlsx_row old 1 10)" \
        "Now=$HEADER$(xlsx_row now 1 10)" "Next=$HEADER$(xlsx_row next 1 10)"
    equal "$(converted task t.xlsx)" now
    contains "$(<warnings)" 'the sheet "Next" has tasks too, but only "Now" is read; see --sheet'
    equal "$(converted task --sheet next t.xlsx) $(converted task --sheet .Old t.xlsx)" "next old"
    equal "$(<warnings)" ""
    refused 'no sheet is called "x"; there are: Notes, .Old, Now, Next' --sheet x t.xlsx
}

@test "a message names the sheet's row" {
    xlsx t.xlsx "T=$(xlsx_row task wcet period note; xlsx_row a 1 10 $'two\nlines')
        <row r='40'/>$(xlsx_row b 0 10)"
    refused "t.xlsx:41: wcet:" t.xlsx
    xlsx t.xlsx "T=<row r='6'/>$(xlsx_row task period deadline; xlsx_row a 1 10)"
    refused 't.xlsx:7: the header has no column "wcet"' t.xlsx
}

@test "a formula without a value, or with an error, is never an empty cell" {
    xlsx t.xlsx "T=$(xlsx_row task wcet period deadline; xlsx_row a 1 10 '<c><f>C2/2</f></c>')"
    refused '"a formula without a value"' t.xlsx
    xlsx t.xlsx "T=$(xlsx_row task wcet period deadline; xlsx_row a 1 10 '<c t="e"><v>#REF!</v></c>')"
    refused 'deadline: "#REF!"' t.xlsx
}

@test "what is no workbook, or a broken one, is refused" {
    xlsx t.xlsx "T=$HEADER$(xlsx_row a 1 10)"
    head -c 300 t.xlsx >cut.xlsx
    refused "cut.xlsx: cannot unpack the workbook" cut.xlsx
    echo text >notes
    zip -q other.zip notes
    refused "is no .xlsx or .ods workbook" other.zip
    xlsx t.xlsx "T=<row>"
    refused "t.xlsx: xl/s1.xml:1: broken XML" t.xlsx
    xlsx t.xlsx "T=$(xlsx_row '<c t="s"><v>7</v></c>')"
    refused "a string that is missing" t.xlsx
    mkdir META-INF
    echo '<manifest><file-entry><encryption-data/></file-entry></manifest>' >META-INF/manifest.xml
    ods t.ods <notes
    zip -q -r t.ods META-INF
    refused "has a password" t.ods
}

@test "a note beside the table is left out, with a warning" {
    xlsx t.xlsx "T=$HEADER$(xlsx_row a 1 10 '<c r="XFD2"><v>5</v></c>'; xlsx_row '<c r="F3"/>' sum)"
    equal "$(converted task t.xlsx)" a
    contains "$(<warnings)" 'XFD2 ("5") has no title above it, and is left out (2 such cells)'
}

@test "a sheet gets our titles and units, and --explain says how" {
    table t.csv 'Thread,Rate (kHz),Worst run (us),Pri,Owner' a,8,50,2,x b,1,100,2,y
    xlsx t.xlsx "Notes=$(xlsx_row task period deadline)" "T=$(
        xlsx_row Thread 'Rate (kHz)' 'Worst run (us)' Pri Owner
        xlsx_row a 8 50 2 x
        xlsx_row b 1 100 2 y
    )"
    for file in t.csv t.xlsx; do
        run -0 opam-convert --column 'Worst run (us)=wcet' $file
        equal "$output" $'subject,task,rate_hz,wcet,priority,Owner\nt,a,8000,0.05,2,x\nt,b,1000,0.1,2,y'
        run -0 opam-convert --column 'Worst run (us)=wcet' --explain $file
        equal "${lines[*]}" \
            'title,read_as,unit Thread,task, Rate (kHz),rate_hz,kHz Worst run (us),wcet,us Pri,priority, Owner,,'
    done
    refused "--explain writes a table" --explain --to c t.csv
}

@test "a sheet with a bad cell is still explained" {
    table t.csv task,wcet,period a,soon,10
    run -2 --separate-stderr opam-convert --explain t.csv
    equal "$(cells read_as <<<"$output")" "task wcet period"
    contains "$stderr" 't.csv:2: wcet: "soon"'
}

@test "listed arrivals are copied, also past the horizon" {
    table t.csv task,wcet,deadline,horizon,arrivals 'a,1,5,10,0;6;50'
    equal "$(converted arrivals t.csv)" "0;6;50"
}

# formatted CODE VALUE: the period, in ms, of an .xlsx cell with that number format.
formatted() {
    STYLES="<numFmts><numFmt numFmtId='164' formatCode='$1'/></numFmts><cellXfs><xf/><xf numFmtId='164'/></cellXfs>" \
        xlsx t.xlsx "T=$HEADER$(xlsx_row a 0.001 "<c s='1'><v>$2</v></c>")"
    converted period t.xlsx
}

# styled_ods STYLES CELL: t.ods, with a hidden sheet and then one whose period is that cell. The
# style c is that of the period's column.
styled_ods() {
    local start='<table-row><table-cell><p>task</p></table-cell><table-cell><p>wcet</p></table-cell>
        <table-cell><p>period</p></table-cell></table-row>
        <table-row><table-cell><p>a</p></table-cell><table-cell value="0.001"/>'
    ods t.ods <<END
<content><automatic-styles>$1<style name="c" family="table-cell" data-style-name="n"/>
<style name="h" family="table"><table-properties display="false"/></style></automatic-styles>
<body><spreadsheet><table name="Old" style-name="h">$start<table-cell value="99"/></table-row></table>
<table name="New"><table-column number-columns-repeated="2"/><table-column default-cell-style-name="c"/>
$start$2</table-row></table></spreadsheet></body></content>
END
}

# shellcheck disable=SC2016 # dollars of format codes
@test "an .xlsx cell has the unit and the scale that its format shows" {
    equal "$(formatted '0 [$µs]' 500) $(formatted '[$us-409] 0' 500) $(formatted '0.0," ms"' 10040)" "0.5 0.5 10.04"
    either='[&lt;1000]0" us";[Red]0.0,," s"'
    equal "$(formatted "$either" 500) $(formatted "$either" 2000000)" "0.5 2000"
    equal "$(formatted '#,##0.00_)' 1500) $(formatted 'General\ \µ\s' 7)" "1500 0.007"
}

@test "an .ods cell has them too, and a hidden sheet is skipped" {
    scaled='<number display-factor="1000"/></number-style>'
    styled_ods "<number-style name='n'>$scaled" '<table-cell value="10040"><p>10,0 ms</p></table-cell>'
    equal "$(converted period t.ods) $(converted period --sheet old t.ods)" "10.04 99"
    styled_ods "<number-style name='m'><number/></number-style><number-style name='n'>
        <map condition='value()&lt;1000' apply-style-name='m'/>$scaled" \
        '<table-cell value-type="currency" value="500.4"><p>µs 500</p></table-cell>'
    equal "$(converted period t.ods)" 0.5004
}

@test "a cell whose meaning cannot be told is refused, unless it is a note" {
    struck='<c t="inlineStr"><is><r><rPr><strike/></rPr><t>20</t></r><r><t>5</t></r></is></c>'
    xlsx t.xlsx "T=$HEADER$(xlsx_row a 1 "$struck")"
    refused 'C2 ("205") is partly struck out' t.xlsx
    xlsx t.xlsx "T=$HEADER$(xlsx_row a 1 '<c t="inlineStr"><is><r><t>10</t></r>
        <r><rPr><vertAlign val="superscript"/></rPr><t>3</t></r></is></c>')"
    refused 'C2 ("103") has a raised or lowered part' t.xlsx
    xlsx t.xlsx "T=$(xlsx_row task wcet period note; xlsx_row a 1 10 "$struck")"
    equal "$(converted note t.xlsx)" 205
    formatted '[s].000' 3.47E-7 || true
    refused "is formatted as a clock's time" t.xlsx
    formatted '0"."000' 1500 || true
    refused "puts text between its digits" t.xlsx
    styled_ods '' '<table-cell value-type="time" time-value="PT0.03S"><p>0.030</p></table-cell>'
    refused "is formatted as a clock's time" t.ods
    for property in 'text-line-through-style="solid"' 'text-position="super 58%"'; do
        styled_ods "<style name='t' family='text'><text-properties $property/></style>" \
            '<table-cell><p>10<span style-name="t">3</span></p></table-cell>'
        refused 'C2 ("103")' t.ods
    done
}

@test "a workbook's doubts reach the command that proves" {
    BOOK='<calcPr fullCalcOnLoad="1"/>' STYLES='<fonts><font/><font><strike/></font></fonts>
        <cellXfs><xf fontId="0"/><xf fontId="1"/></cellXfs>' \
        xlsx t.xlsx "T=$(xlsx_row task priority wcet period jitter
            xlsx_row a 1 1 '<c s="1"><v>10</v></c>' '<c><f>D2*0.8</f><v>0</v></c>')"
    opam-convert t.xlsx >t.csv
    run -1 --separate-stderr opam-rta --check --strict t.csv
    contains "$stderr" 'E2 ("0") has a formula that was never calculated'
    contains "$stderr" 'D2 ("10") is struck out'
    xlsx t.xlsx "T=$(xlsx_row task wcet period deadline; xlsx_row a 1 10 '<c t="e"><v>#N/A</v></c>')"
    opam-convert t.xlsx >t.csv
    run -1 opam-rta --check t.csv
    contains "$output" '#N/A'
}

@test "a title may span two sub-titles" {
    xlsx t.xlsx "T=$(xlsx_row task 'Execution time (us)' '<c/>' period_ms; xlsx_row '<c/>' min max
        xlsx_row a 100 600 10)<mergeCells><mergeCell ref='B1:C1'/><mergeCell ref='A1:A2'/></mergeCells>"
    equal "$(converted wcet t.xlsx) $(converted period t.xlsx)" "0.6 10"
}
