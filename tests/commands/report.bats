#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets variables.
load helpers

# words FILE: the text of a page, without its tags.
words() { sed 's/<[^>]*>/ /g' "$1" | tr -s ' \n' ' '; }

@test "a report has the verdict, settings, bounds, pictures and checksum, and needs no other file" {
    table t.csv task,priority,wcet,period,kernel a,2,1,10,freertos b,1,2,20,
    opam-report t.csv >page.html
    for part in 'Timing of t Proved.' 'Doubts None.' 'kernel freertos' 'b 1 0 3 20 17 yes' \
        "$(opam-rta --version | cut -d' ' -f2)" "t.csv: SHA-256 $(sha256sum <t.csv | cut -c-64)"; do
        contains "$(words page.html)" "$part"
    done
    equal "$(grep -c 'src="data:image/svg+xml' page.html) $(grep -c 'src=\|href=' page.html)" "2 2"
}

@test "a table that is not proved still gets its page, with what changed and what that cost" {
    table old.csv task,priority,wcet,period a,2,1,10 b,1,2,20 gone,0,1,99
    table t.csv task,priority,wcet,period,Mode a,2,9,10,x b,1,3,20, new,0,1,99,
    run -1 opam-report --since old.csv -o page.html t.csv
    for part in 'Not proved: a hard deadline' 'Before. Proved.' 'a wcet (ms) 1 9' 'gone removed' 'new added' \
        'b schedulable yes no' 'a response_bound (ms) 1 9' 'column &quot;Mode&quot; is not read'; do
        contains "$(words page.html)" "$part"
    done
}

@test "names stay text in a report" {
    table '<i>.csv' task,priority,wcet,period,'<u>' '<script>x</script>,1,11,10,<s>'
    run -1 opam-report --since '<i>.csv' -o page.html '<i>.csv'
    run -1 grep -E '<(script|u|s)>|<i>\.csv|of <i>' page.html
    contains "$(<page.html)" '&lt;script&gt;x'
}

@test "a report takes flags, pipes and other formats, and bad input leaves its file alone" {
    table t.csv task,priority,wcet,period a,1,8,10
    opam-report --spare 20% --kernel=freertos <t.csv >page.html
    contains "$(words page.html)" 'met with 20% to spare'
    run -1 opam-report --spare 30% t.csv
    run -0 opam-report --bitrate 125k "$ROOT"/tests/fuzz/seeds/dbc/*
    contains "$output" 'sent at no known rate'
    echo kept >page.html
    table two.csv subject,task,wcet,period x,a,1,10 y,a,1,10
    for bad in two.csv absent.csv --nonsense --since; do run -2 opam-report -o page.html $bad; done
    equal "$(<page.html)" kept
}

@test "a report says what it assumed, and its flags can be pasted" {
    table t.csv "task,Bob's time,period" a,1,10
    opam-report --column "Bob's time=wcet" t.csv >page.html
    for part in 'gives no priorities' 'No kernel is named' 'notes are not read' "--column 'Bob'\\''s time=wcet'"; do
        contains "$(words page.html)" "$part"
    done
    run -1 grep 'gives no priorities' <(opam-assign --column "Bob's time=wcet" t.csv | opam-report)
}
