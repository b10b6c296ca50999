#!/usr/bin/env bats
# The paper's six systems and three that engineers wrote are read as they are.
# shellcheck disable=SC2154 # `run` sets stderr.
load ../commands/helpers

# loads FILE TASKS [UNREAD]: every task is there, and the only warnings are of priorities, the
# horizon and that unread column.
loads() {
    run -0 --separate-stderr opam-sim --by task "$REFERENCE_DATA/$1.csv"
    equal "$((${#lines[@]} - 1))" "$2"
    equal "$(grep -v -e 'share the priority' -e overloaded -e 'default horizon' \
        -e "column \"${3:-}\" is not read" <<<"$stderr")" ""
    [[ ! ${3:-} ]] || contains "$stderr" "column \"$3\" is not read"
}

@test "the six subjects load unchanged" {
    loads subjects/ICS 6
    loads subjects/CCS 11
    loads subjects/UAV 16
    loads subjects/GAP 23
    loads subjects/HPSS 32
    loads subjects/ESAIL 25
}

@test "the three real files load unchanged" {
    loads real/arducopter 52 conditional
    loads real/mars_pathfinder 7
    loads real/papabench_autopilot 12
}

@test "the authors' numbered triggers become names" {
    opam-arrivals --count 1 "$REFERENCE_DATA/subjects/CCS.csv" >CCS.csv 2>/dev/null
    contains "$(cells triggers <CCS.csv)" "j2;j4;j5"
}

@test "an interrupt is sporadic, and microseconds become milliseconds" {
    opam-arrivals --count 1 "$REFERENCE_DATA/real/papabench_autopilot.csv" >papa.csv 2>/dev/null
    equal "$(cells type <papa.csv | tr ' ' '\n' | sort -u | xargs)" "periodic sporadic"
    contains "$(cells wcet <papa.csv)" "21.1 6.654 0.471"
    contains "$(cells bcet_us <papa.csv)" "15600 5681 233"
}

@test "our own output is good input, and Pathfinder keeps its lock" {
    set -o pipefail
    for name in arducopter papabench_autopilot mars_pathfinder; do
        opam-arrivals "$REFERENCE_DATA/real/$name.csv" |
            opam-coevo --pick | tee better.csv | opam-sim >margins.csv
        equal "$(cells task <margins.csv | wc -w)" "$(cells name <"$REFERENCE_DATA/real/$name.csv" | wc -w)"
    done
    equal "$(cells resources <better.csv)" "$(cells resource <"$REFERENCE_DATA/real/mars_pathfinder.csv")"
}

@test "ArduCopter's rates repeat after 10 s, with 49,146 jobs" {
    run -0 --separate-stderr opam-sim --highest min --by job "$REFERENCE_DATA/real/arducopter.csv"
    equal "$((${#lines[@]} - 1))" 49146
    equal "$(cells arrival <<<"$output" | tr ' ' '\n' | sort -n | tail -n 1)" 10000
}

@test "a firmware engineer's sheet loads as it stands, and keeps its meaning down a pipeline" {
    sheet=$REFERENCE_DATA/sheets/firmware.csv
    run -0 --separate-stderr opam-rta --kernel freertos "$sheet"
    equal "$stderr" ""
    equal "$(cells task <<<"$output" | cut -d' ' -f1,4,5,18-)" "ADC_DMA_IRQ SysTick SpeedLoop CfgSave"
    agree "$(opam-arrivals --count 1 --kernel freertos "$sheet" | opam-rta)" "$output"
    equal "$(opam-convert "$sheet" | grep CfgSave)" \
        "firmware,CfgSave,periodic,0.1,25,10000,soft,0,spi_mutex;cfg_mutex,0.3,512,0.25,wear levelling,no,min"
}
