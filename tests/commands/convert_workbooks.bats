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
    contains "$stderr" "no value was saved for the formula in D2"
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
    contains "$(<warnings)" 'XFD2 ("5") has no title above it, and is left out (2 in all)'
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
