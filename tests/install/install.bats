#!/usr/bin/env bats
# What is installed works by itself, whether it came from the archive or from git.

load ../commands/helpers
load ../commands/transcripts

# Unoptimised, since only the files' places are at stake.
build() {
    make --silent --jobs 2 CFLAGS=-O0 "$@"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    export ARCHIVED=$PWD/from\ archive CLONED=$PWD/from-clone STAGED=$PWD/staged SPREAD=$PWD/spread
    git clone --quiet "$ROOT" clone
    build -C clone dist
    tar -xzf clone/opam-*.tar.gz
    git -C clone ls-files | grep -v '^\.ci/\|^\.gitignore$' | sort >tracked
    (cd opam-*/ && find . -type f | cut -c3- | sort) >archived

    cksum <clone/opam-*.tar.gz >checksums
    chmod -R g+w clone/lib && touch clone/README.md
    build -C clone dist && cksum <clone/opam-*.tar.gz >>checksums
    build -C opam-*/ dist && cksum <opam-*/opam-*.tar.gz >>checksums

    build -C opam-*/ install PREFIX="$ARCHIVED"
    build -C clone
    touch built
    CFLAGS=-O1 make --silent -C clone install PREFIX="$CLONED"
    find clone -newer built -type f >rebuilt
    build -C clone install prefix="$SPREAD" bindir="$SPREAD/b" libexecdir="$SPREAD/x" \
        libdir="$SPREAD/l/64" includedir="$SPREAD/i" datadir="$SPREAD/d/e" mandir="$SPREAD/m"
    build -C clone install PREFIX=/usr DESTDIR="$STAGED"
    cp -R "$STAGED" emptied
    touch emptied/usr/bin/stranger
    build -C clone uninstall PREFIX=/usr DESTDIR="$PWD/emptied"
    git -C clone status --porcelain >untidy
    rm -rf clone opam-*/
}

# use PREFIX: from now on only its files are found.
use() {
    export PATH=$1/bin:/usr/bin:/bin PKG_CONFIG_PATH=$1/lib/pkgconfig
    SHARE=$1/share/opam
}

@test "the archive holds the project, and building leaves a clone clean" {
    diff "$BATS_FILE_TMPDIR"/{tracked,archived}
    equal "$(<"$BATS_FILE_TMPDIR/untidy")" ""
}

@test "the archive has the same bytes whenever and wherever it is made" {
    equal "$(uniq -c "$BATS_FILE_TMPDIR/checksums" | awk '{ print $1 }')" 3
}

@test "installing keeps the flags of the build, and writes nothing in the checkout" {
    equal "$(<"$BATS_FILE_TMPDIR/rebuilt")" ""
}

@test "the directory variables place every file, and a study and pkg-config find them" {
    equal "$(cd "$SPREAD" && echo *)" "b d i l m x"
    equal "$(PKG_CONFIG_PATH=$SPREAD/l/64/pkgconfig pkg-config --cflags --libs-only-L libopam | xargs)" \
        "-I$SPREAD/i -L$SPREAD/l/64"
    PATH=/usr/bin:/bin make --silent -C "$SPREAD/d/e/opam/examples/study" RUNS=2 CYCLES=2 PLOTS=0 OUT="$PWD/study"
    ls study/report.html
}

@test "DESTDIR stages the same files, and is named in none" {
    diff <(cd "$CLONED" && find . | sort) <(cd "$STAGED/usr" && find . | sort)
    equal "$(head -n 1 "$STAGED/usr/lib/pkgconfig/libopam.pc")" prefix=/usr
    run -1 grep -rlF "$STAGED" "$STAGED"
    equal "$(find "$STAGED/usr" ! -perm -444)" ""
}

@test "uninstall removes all that was installed, and nothing else" {
    cd "$BATS_FILE_TMPDIR/emptied"
    equal "$(find . -type f -o -name '*opam*')" ./usr/bin/stranger
}

@test "every command has its page and its completion" {
    for command in "$ARCHIVED"/bin/*; do
        name=${command##*/}
        [[ -s $ARCHIVED/share/man/man1/$name.1 ]]
        bash -c 'source "$1" && complete -p "$2"' - \
            "$ARCHIVED/share/bash-completion/completions/$name" "$name"
    done
    ls "$ARCHIVED"/share/man/{man3/libopam.3,man5/opam-tables.5,man7/opam-study.7}
}

@test "the pipeline runs" {
    set -o pipefail
    for prefix in "$ARCHIVED" "$CLONED"; do
        use "$prefix"
        run -1 opam-sim --check "$SHARE/examples/drone.csv"
        opam-arrivals "$SHARE/examples/drone.csv" | opam-coevo --cycles 50 --pick | opam-sim --check
    done
}

@test "both installed tutorials run" {
    for prefix in "$ARCHIVED" "$CLONED"; do
        use "$prefix"
        cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
        replay_tutorial "$prefix/share/man/man7/opam-tutorial.7" "$SHARE/examples"
        replay_research "$prefix/share/man/man7/opam-research.7" "$SHARE/examples"
    done
}

@test "opam-convert writes a header that compiles, and it alone needs expat and libzip" {
    use "$ARCHIVED"
    opam-convert "$SHARE/examples/drone.csv" | opam-convert --to c -o priorities.h
    echo 'int gyro = PRIORITY_GYRO_IRQ;' | cc -fsyntax-only -include priorities.h -x c -
    equal "$(grep -lE 'lib(expat|zip)\.so' "$ARCHIVED"/bin/*)" "$ARCHIVED/bin/opam-convert"
    equal "$(nm "$ARCHIVED/lib/libopam.a" | grep -E ' U (XML|zip)_')" ""
}

@test "a study runs, and writes nothing beside its scripts" {
    for prefix in "$ARCHIVED" "$CLONED"; do
        use "$prefix"
        touch started
        make --silent -C "$SHARE/examples/study" RUNS=2 CYCLES=2 OUT="$PWD/study"
        ls study/{fronts.csv,indicators.csv,comparison.csv,report.html}
        equal "$(find "$prefix" -newer started)" ""
        rm -r study
    done
}

@test "the C example links through pkg-config, also as C++, and agrees with opam-coevo" {
    for prefix in "$ARCHIVED" "$CLONED"; do
        use "$prefix"
        equal "opam-sim $(pkg-config --modversion libopam)" "$(opam-sim --version)"
        expected=$(opam-coevo --pick "$SHARE/examples/drone.csv" | opam-sim | cells priority)
        for compiler in "cc -std=c99" "c++ -std=c++11 -x c++"; do
            # shellcheck disable=SC2086 # a compiler with its flags
            pkg-config --cflags --libs libopam |
                xargs $compiler -Wall -Wextra -Wpedantic -Werror "$SHARE/examples/optimise.c" -o optimise
            run -0 ./optimise "$SHARE/examples/drone.csv"
            equal "$(sed -n 's/.* -> \(.*\), least.*/\1/p' <<<"$output" | xargs)" "$expected"
        done
    done
}

@test "the example of libopam(3) compiles, and mends the printer" {
    use "$ARCHIVED"
    {
        echo '#include <opam.h>
            int main(void) { struct opam_error error; struct opam_tasks *tasks = opam_tasks_read_stream(stdin, 0, 0, &error);'
        sed -n '/^\.Sh EXAMPLES/,$p' "$ARCHIVED/share/man/man3/libopam.3" | literal_lines
        echo '}'
    } >page.c
    pkg-config --cflags --libs libopam | xargs cc page.c -o page
    contains "$(./page <"$SHARE/examples/printer.csv")" "label_gap: 5"
}

@test "the hill climber links, and orders the tasks of every subject" {
    use "$ARCHIVED"
    pkg-config --cflags --libs libopam | xargs cc -std=c99 -Wall -Wextra -Werror "$SHARE/examples/climb.c" -o climb
    equal "$(opam-gen -n 3 --count 2 | ./climb | cells order | tr " ;" "\n" | sort | xargs)" "t1 t1 t2 t2 t3 t3"
}

@test "the library keeps to its prefix, has no mutable globals, and neither prints nor exits" {
    run -0 nm "$CLONED/lib/libopam.a"
    equal "$(awk 'NF == 3 && $2 ~ /[A-Z]/ && $3 !~ /^opam_/' <<<"$output")" ""
    equal "$(grep -E ' U (stdout|stderr|printf|puts|perror|_?exit|abort)$' <<<"$output")" ""
    run -0 objdump --syms "$CLONED/lib/libopam.a"
    equal "$(grep -E ' O \.(bss|data|data\.rel|data\.rel\.local)\s' <<<"$output")" ""
}
