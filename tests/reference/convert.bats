#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets variables.
load ../commands/helpers

FORMATS=$REFERENCE_DATA/formats

# What we lack for that file, if anything.
lack_of() {
    case ${1##*/} in
    edf_example.txt) echo 'edf is not modelled' ;;
    polling_server_example.txt | scada.txt) echo 'polling_policy is not modelled' ;;
    simple_fork_join.txt) echo 'barrier is not modelled' ;;
    partitioned_fpp.amxmi) echo 'budgets are not modelled' ;;
    esac
}

@test "every public model converts, or is refused by the name of what we lack" {
    converted=0
    for file in "$FORMATS"/{mast/*.txt,dbc/*,amalthea/*,simso/*}; do
        echo "with $file:" >&2
        if [[ $(lack_of "$file") ]]; then
            run -2 opam-convert "$file"
            contains "${lines[-1]}" "$(lack_of "$file")"
        else
            opam-convert --bitrate 500k "$file" -o tasks.csv
            agree "$(opam-rta tasks.csv | cells task)" "$(cells task <tasks.csv)"
            converted=$((converted + 1))
        fi
    done
    ((converted >= 17))
}

@test "bounds equal MAST's classic ones, and do not exceed its holistic ones" {
    for model in $(cells model <"$FORMATS/mast/expected.csv" | tr ' ' '\n' | sort -u); do
        opam-convert "$FORMATS/mast/$model.txt" | opam-rta
    done >bounds.csv
    awk -F, 'FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        NR == FNR { whole = $at["end_to_end_bound"]
                    bound[$1, $2] = whole != "" ? whole : $at["response_bound"]; next }
        { ours = bound[$1, $2]; checked++ }
        $4 == "classic" ? ours != $3 : ours == "" || ours > $3 { print $0 ": ours is " ours; bad++ }
        END { exit bad > 0 || checked < 50 }' bounds.csv "$FORMATS/mast/expected.csv"
}

@test "Ford's CAN FD bus has all its frames, with their lengths and rates" {
    opam-convert --bitrate 500k --data-bitrate 2M --event-gap 100 \
        "$FORMATS/dbc/ford_lincoln_base_pt.dbc" -o bus.csv
    equal "$(cells task <bus.csv | wc -w)" 331
    # 34 bits at 2 us, and 113 at 0.5 us.
    contains "$(grep AWD_Torque_Data bus.csv)" ,0x20C,periodic,274726912,0.1245,10,
    contains "$(grep DTE_HPCMtoECG bus.csv)" ,0x337,sporadic,431489024,0.1245,,20,
}

@test "the firmware sheet, in all three formats, gives one proved header that compiles" {
    set -o pipefail
    for format in csv xlsx ods; do
        opam-convert "$REFERENCE_DATA/sheets/firmware.$format" |
            opam-coevo --kernel freertos --levels 1..6 --pick | tee better.csv |
            opam-convert --to c >"$format.h"
        opam-rta --check better.csv
        contains "$(<better.csv)" spi_mutex
    done
    cmp csv.h xlsx.h
    cmp csv.h ods.h
    equal "$(grep -c '^#define PRIORITY_' csv.h)" 18
    cc -std=c11 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -include csv.h -x c - <<'END'
_Static_assert(PRIORITY_ADC_DMA_IRQ == 2 && PRIORITY_SYSTICK == 15, "handlers keep theirs");
_Static_assert(PRIORITY_SPEEDLOOP <= 6 && PRIORITY_CFGSAVE >= 1, "threads fit the levels");
END
}

@test "rt-app accepts a system with locks, triggers and awkward names" {
    command -v rt-app >/dev/null || skip "rt-app is not installed"
    chrt --fifo 1 taskset -c 0 true || skip "SCHED_FIFO on CPU 0 is not allowed here"
    table tasks.csv task,priority,wcet,period,resources,triggers,protocol \
        'a/"b",3,0.2,50,m:0.1ms;n:0.05ms,c,inherit' c,2,0.1,,,, d,1,0.3,100,m,,
    # A figure in place of the calibration, which takes many seconds.
    opam-convert --to rt-app --horizon 1s tasks.csv | sed 's/"CPU0"/100/' >tasks.json
    run timeout 60 rt-app tasks.json
    [[ $output != *mlockall* ]] || skip "memory cannot be locked here"
    equal "$status" 0
    [[ $output != *'<error>'* ]]
    for log in 'a_"b"-0' c-1 d-2; do
        grep -q SCHED_FIFO "rt-app-$log.log"
        (($(wc -l <"rt-app-$log.log") > 2))
    done
}
