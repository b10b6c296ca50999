#!/usr/bin/env bats
# shellcheck disable=SC2154 # `run` sets variables.
load helpers
load convert

MAST=mast/plant.txt DBC=dbc/bus.dbc AMALTHEA=amalthea/plant.amxmi SIMSO=simso/plant.xml

@test "MAST: servers, operations, switches, timers, packets and deadlines" {
    model=$SEEDS/$MAST
    equal "$(converted task "$model")" "sense sense.timer send show key log panel.ticker"
    equal "$(grep -v 'takes "link"' warnings)" ""
    # sense: (2.5 + 1 + 2 * 0.1) / 2. send: 2.5 in three packets. log: only its own 8.
    equal "$(converted wcet "$model")" "1.85 0.01 2.8 2.5 1.26 4.1 0.05"
    equal "$(converted resources "$model")" "data:0.5ms - link:1.1ms - - data:0.5ms -"
    equal "$(converted type "$model")" "- periodic - - sporadic background -"
    equal "$(converted isr "$model")" "no yes no no yes no yes"
    equal "$(converted core "$model")" "0 0 2 1 0 0 1"
    equal "$(converted triggers "$model")" "send sense show - - - -"
    equal "$(converted end_to_end "$model")" "- - - 40 - - -"
    equal "$(converted burst "$model")" "- - - - 3 - -"
    equal "$(converted jitter "$model")" "- 1 - - - - -"
    equal "$(converted preemptive "$model")" "- - - - - no -"
}

@test "MAST: any case, any line ends, and a unit" {
    cp "$SEEDS/$MAST" plant.txt
    tr '[:lower:]' '[:upper:]' <plant.txt | sed 's/$/\r/' >plant.mast
    agree "$(opam-convert plant.mast)" "$(opam-convert plant.txt)"
    equal "$(converted period --unit s plant.txt)" "- 50000 - - - - 1000"
    equal "$(converted resources --unit us plant.txt | cut -d' ' -f1)" data:0.0005ms
}

@test "MAST: an enclosing operation keeps its time while its sections fit into the job" {
    edited "$MAST" 's/Time => 8/Time => 1.9/; s/List => (Work, Put));$/List => (Put, Put));/'
    equal "$(converted wcet model | cut -d' ' -f6) $(grep -v 'takes "link"' warnings)" "1.05 "
    edited "$MAST" 's/Time => 8/Time => 1/; s/List => (Work, Put));$/List => (Put, Put));/'
    equal "$(converted wcet model | cut -d' ' -f6)" 1
    contains "$(<warnings)" "the sections of log add up to more than its own time"
}

@test "MAST: without a size of packets, a message blocks only for the network's Max_Blocking" {
    edited "$MAST" 's/Max_Packet_Transmission_Time => 1/Max_Blocking => 0.5/'
    equal "$(converted wcet model | cut -d' ' -f3)" 3.1
    equal "$(converted resources model | cut -d' ' -f3) $(converted preemptive model | cut -d' ' -f3)" "- -"
}

@test "MAST: a lock that can be waited for costs two more switches" {
    edited "$MAST" s/Immediate_Ceiling_Resource/Priority_Inheritance_Resource/
    equal "$(converted wcet model | cut -d' ' -f1)" 1.95
    contains "$(converted protocol model)" "inherit;link=ceiling"
}

@test "MAST: what a table lacks is refused by its name and line" {
    while IFS='|' read -r script message; do
        edited "$MAST" "$script"
        refused "$message" model
    done <<'END'
s/(Type => Fixed_Priority,/(Type => EDF,/|model:7: scheduler kernel: edf is not modelled
s/Non_Preemptible_FP/Polling/|polling_policy is not modelled
s/Primary_Scheduler/Secondary_Scheduler/|secondary_scheduler is not modelled
s/System_Timed_Activity/Rate_Divisor/|rate_divisor is not modelled
s/Name => Data/&, Ceiling => 95/|a preassigned ceiling above its highest user
s/Name => Put,/& New_Sched_Parameters => (The_Priority => 3),/|a priority that an operation overrides
s/Time => 2.5/Time => 1.0E+100/|no bound on its execution time
s/Shared_Resources_List/Shared_Resources_To_Lock/|still holds data when its job ends
s/(Work, Put)/(Work, Both)/|does this contain itself?
s/Activity_Server => Key/Activity_Server => Kez/|no scheduling_server is called "kez"
s/Period => 50,/Period => 50/|expected a comma or a closing bracket
END
}

@test "CAN: lengths, identifiers and send types" {
    model=$SEEDS/$DBC
    equal "$(converted task "$model")" "Speed Trip Door Camera Service"
    contains "$(<warnings)" "Service: sent at no known rate, so no frame below has a bound; give --event-gap"
    equal "$(converted can_id "$model")" "0x100 0x04000001 0x101 0x200 0x700"
    # 135, 100, 65, 34 + 38 + 200 and 55 bits, at 2 us each.
    equal "$(converted wcet "$model")" "0.27 0.2 0.13 0.544 0.11"
    equal "$(converted wcet --bitrate 1M --data-bitrate 4Mbit/s "$model")" "0.135 0.1 0.065 0.0935 0.055"
    equal "$(converted type "$model")" "periodic periodic sporadic periodic background"
    equal "$(converted period "$model")" "10 100 - 100 -"
    equal "$(converted min_interarrival --event-gap 50 "$model")" "- - 20 - 50"
    equal "$(converted kernel "$model")" "can can can can can"
}

@test "CAN: an extended identifier competes by its top 11 bits, and loses to its namesake" {
    equal "$(opam-convert "$SEEDS/$DBC" 2>/dev/null | tail -n +2 | sort -t, -k5n | cut -d, -f2 | xargs)" \
        "Speed Trip Door Camera Service"
    edited "$DBC" '/Trip/d'
    equal "$(converted priority model)" "256 257 512 1792"
}

@test "CAN FD: every length, at one rate" {
    {
        for bytes in 0 8 9 16 17 24 25 33 64; do echo "BO_ $bytes f$bytes: $bytes N"; done
        echo 'BO_ 2147484000 long: 64 N'
        echo 'BA_DEF_DEF_ "VFrameFormat" "StandardCAN_FD";'
    } >fd.dbc
    equal "$(converted wcet --bitrate 1k --event-gap 9s fd.dbc)" "67 147 187 227 272 312 392 552 712 736"
}

@test "CAN: what cannot be timed is refused" {
    edited "$DBC" '/^BA_ "Baudrate"/d'
    refused "gives no bit rate in bit/s; add one, as in --bitrate 500k" model
    refused "the data bit rate is below" --bitrate 500k --data-bitrate 250k model
    refused '--bitrate: "500" is not a bit rate' --bitrate 500 model
    edited "$DBC" 's/Camera: 18/Camera: 100/'
    refused "model:14: Camera: its 100 bytes need a transport protocol" model
    edited "$DBC" 's/BO_ 257 Door/BO_ 256 Door/'
    refused "Door has the identifier of Speed" model
}

@test "Amalthea: ticks by core, branches, stimuli, triggers, semaphores and priorities" {
    model=$SEEDS/$AMALTHEA
    equal "$(opam-convert "$model" 2>&1 | cut -d, -f2-15)" \
        "task,type,isr,priority,wcet,period,offset,min_interarrival,max_interarrival,deadline,preemptive,core,resources,triggers
Read in,periodic,no,7,1.1,10,0.5,,,,,0,Bus:0.1ms,Act
Act,,no,4,0.166667,,,,,3,no,1,,
Key,sporadic,yes,1,0.005,,,2,1000,,,0,Bus:0.005ms,"
    equal "$(converted wcet --clock 50MHz "$model")" "2.2 1 0.01"
}

@test "Amalthea: a model may span files, and be in another encoding" {
    sed '/<hwModel>/,/<\/hwModel>/d' "$SEEDS/$AMALTHEA" >plant.amxmi
    sed -n '1,2p; /<hwModel>/,/<\/hwModel>/p; $p' "$SEEDS/$AMALTHEA" >hardware.amxmi
    agree "$(opam-convert plant.amxmi hardware.amxmi)" "$(opam-convert "$SEEDS/$AMALTHEA")"
    refused 'no ProcessingUnit "C0"; if it spans several files, name them all' plant.amxmi
    for encoding in Windows-1252 UTF-16; do
        sed "s/UTF-8/$encoding/; s/Key/Tür€/" "$SEEDS/$AMALTHEA" | iconv -f UTF-8 -t "$encoding" >model
        equal "$(converted task model)" "Read in Act Tür€"
    done
}

@test "Amalthea: what a table lacks is refused by its name" {
    while IFS='|' read -r script message; do
        edited "$AMALTHEA" "$script"
        refused "$message" model
    done <<'END'
s/3.0.0/0.7.2/|version 0.9.3 or later
s/am:InterProcessTrigger/am:WaitEvent/|model:10: Read in: a wait for several events, or for none, is not modelled
s/am:Switch/am:WhileLoop/|WhileLoop is not modelled
s/non_preemptive/cooperative/|cooperative preemption is not modelled
s/FixedPriorityPreemptive/DeferrableServer/|budgets are not modelled
s/ upperBound="100000"//|an execution time without an upper bound
s/maxValue="1"/maxValue="3"/|a counting or unnamed semaphore
s/affinity="C1/affinity="C0?type=ProcessingUnit C1/|clusters are not modelled
7{h;d};10G|given back by a job that did not take it
6{h;d};10G|a trigger before the end of its job
END
}

@test "SimSo: speeds, dates, followers, and priorities from the scheduler's name" {
    model=$SEEDS/$SIMSO
    equal "$(converted wcet "$model") / $(converted priority "$model")" "3 0.5 1 2 / 2 4 3 1"
    equal "$(converted offset "$model") / $(converted triggers "$model")" "5 - - - / after - - -"
    equal "$(opam-convert "$model" 2>/dev/null | sed -n 2p | cut -d, -f10-12)" 2,100,0.03
    edited "$SIMSO" 's/3, 30, 55.5/30.000000000000004,3/'
    equal "$(converted arrivals model)" "- - 3;30 -"
    edited "$SIMSO" 's/3, 30, 55.5/3/'
    equal "$(converted min_interarrival model)" "- - 20 -"
    edited "$SIMSO" 's/\.RM/.EDF/'
    run -0 --separate-stderr opam-convert model
    contains "$stderr" 'the scheduler "EDF" is left out'
    [[ ${lines[0]} != *priority* ]]
    edited "$SIMSO" 's/ overhead="0"/ overhead="5"/'
    refused "overhead is not modelled" model
}

@test "the other commands name the pipeline for every format, and take what it gives" {
    ods t.ods <"$SEEDS/ods/content.xml"
    for file in t.ods "$SEEDS"/{$MAST,$DBC,$AMALTHEA,$SIMSO}; do
        refuses 'not CSV; pipe it in from "opam-convert FILE"' opam-rta "$file"
        opam-convert "$file" -o tasks.csv
        agree "$(opam-convert tasks.csv)" "$(<tasks.csv)"
        opam-sim tasks.csv
    done
    refuses "this is XML, but neither" opam-convert <<<'<?xml version="1.0"?><a/>'
}

@test "--from insists, and a flag for another format gets a warning" {
    refused "stdin:1: expected an opening bracket" --from mast <"$SEEDS/$DBC"
    { echo 'VAL_TABLE_ x;' && cat "$SEEDS/$DBC"; } >model
    equal "$(converted task --from dbc --unit s model)" "Speed Trip Door Camera Service"
    contains "$(<warnings)" "--unit has no effect"
}

@test "CAN: a frame that is not cyclic takes no default cycle, and one sent both ways has a burst" {
    table bus.dbc 'VERSION ""' 'BO_ 1 Both: 8 A' 'BO_ 2 Own: 8 A' 'BO_ 3 Plain: 8 A' 'BO_ 4 Event: 8 A' \
        'BA_DEF_ BO_ "GenMsgSendType" ENUM "Cyclic","CyclicAndSpontan","NoMsgSendType";' \
        'BA_DEF_DEF_ "GenMsgSendType" "NoMsgSendType";' 'BA_DEF_DEF_ "GenMsgCycleTime" 200;' \
        'BA_ "GenMsgSendType" BO_ 1 1;' 'BA_ "GenMsgCycleTime" BO_ 1 10;' \
        'BA_ "GenMsgCycleTime" BO_ 2 50;' 'BA_ "GenMsgSendType" BO_ 3 0;'
    flags=(--bitrate 500k --event-gap 20 bus.dbc)
    equal "$(converted period "${flags[@]}")" "- 50 200 -"
    equal "$(converted min_interarrival "${flags[@]}") / $(converted burst "${flags[@]}")" "10 - - 20 / 2 - - -"
}

@test "Amalthea: an activation that may come early adds to the jitter" {
    edited "$AMALTHEA" 's|<offset value="500" unit="us"/>|&<jitter><lowerBound value="-2" unit="ms"/><upperBound value="1" unit="ms"/></jitter>|'
    equal "$(converted jitter model) / $(converted offset model)" "3 - - / 8.5 - -"
}

@test "Amalthea: a wait chains through the task that the job starts, or sleeps until the event is set" {
    mask='<eventMask events="Done?type=OsEvent"/></items>'
    wait="<items xsi:type=\"am:WaitEvent\">$mask" set="<items xsi:type=\"am:SetEvent\">$mask"
    call='<items xsi:type="am:RunnableCall" runnable="Filter+it?type=Runnable"/>'
    edited "$AMALTHEA" "10s|\$|$wait$call|; 19s|\$|$set|"
    equal "$(converted task model) / $(converted triggers model)" "Read in Act Key Read in.2 / Act Read in.2 - -"
    equal "$(converted thread model) / $(converted end_to_end model)" "Read in - - Read in / - - - 10"
    sed 's/"am:WaitEvent"/& waitingBehaviour="active"/' model >active
    contains "$(opam-convert active 2>/dev/null | opam-rta 2>&1)" "Read in spins until another task ends"
    edited "$AMALTHEA" "6s|\$|$wait|; 26s|\$|$set|"
    contains "$(converted waits model)" 1002
    edited "$AMALTHEA" "6s|\$|$wait|"
    refused 'its wait has no bound, since no task with a longest gap sets "Done"' model
}
