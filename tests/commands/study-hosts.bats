# Studies on another host: an sshd of the test's own on 127.0.0.1, whose logins land in ./remote.
# shellcheck disable=SC2016 # Awkward names and hooks are meant to stay unexpanded.
load helpers
load study

configure_sshd() {
    local pam=no
    # Without PAM, sshd turns away an account whose password is locked, as root's often is.
    [[ $(getent shadow "$(id -un)") != *:\!* ]] || pam=yes
    cat >sshd.conf <<END
ListenAddress 127.0.0.1:$1
HostKey "$PWD/host-key"
AuthorizedKeysFile "$PWD/user-key.pub"
AuthenticationMethods publickey
PidFile "$PWD/sshd.pid"
StrictModes no
UsePAM $pam
PermitUserRC no
SetEnv "HOME=$PWD/remote" "PATH=$PWD/own:/usr/bin:/bin"
ForceCommand cd "$PWD/remote" && exec sh -c "\$SSH_ORIGINAL_COMMAND"
END
    cat >ssh.conf <<END
HostName 127.0.0.1
Port $1
IdentityFile "$PWD/user-key"
IdentitiesOnly yes
IdentityAgent none
UserKnownHostsFile "$PWD/known-hosts"
HostKeyAlias test
BatchMode yes
END
}

start_sshd() {
    mkdir remote
    ssh-keygen -q -t ed25519 -N '' -f host-key
    ssh-keygen -q -t ed25519 -N '' -f user-key
    echo "test $(<host-key.pub)" >known-hosts
    # Root's sshd needs this folder, which only the system's service would make.
    [[ $(id -u) != 0 ]] || mkdir -p /run/sshd
    for _ in 1 2 3 4 5; do
        configure_sshd $((20000 + RANDOM % 10000))
        : >sshd.log
        "$(PATH=$PATH:/usr/sbin command -v sshd)" -D -f sshd.conf -E "$PWD/sshd.log" 3>&- &
        sshd=$!
        eventually grep -q -e 'Server listening' -e 'Cannot bind' sshd.log
        ! grep -q 'Server listening' sshd.log || return 0
    done
    return 1
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    start_sshd
    echo "2/ssh -F $PWD/ssh.conf test" >hosts
}

teardown() {
    [[ -z ${sshd-} ]] || { kill "$sshd" && wait "$sshd"; } || true
}

@test "a host without the commands gives the same tables, and is left clean" {
    local file='a `touch hit` $(touch hit) "b".csv'
    subject "$file"
    study SUBJECTS="$file" OUT=here
    study SUBJECTS="$file" HOSTS=hosts
    same_tables out here
    equal "$(cut -f2 out/joblog.tsv | grep -c 'ssh.conf test')" 4
    equal "$(ls -A remote)" ""
    equal "$(find . -name hit)" ""
}

@test "a run that fails on a host is named, and the study goes on with this machine's help" {
    subject a.csv
    wrap_coevo
    echo '[[ $* != *"rs --run 1"* ]] || { echo "no luck in $PWD" >&2; exit 2; }' >hook
    run -2 study HOSTS=hosts
    contains "$output" "no luck in $(pwd -P)/remote/"
    contains "$output" 'run 1 of rs on "a" failed'
    rm hook
    echo 1/: >>hosts
    study HOSTS=hosts RUNS=3
    opam-coevo --method opam,rs --runs 3 --cycles 5 a.csv | searched out/fronts.csv
    cut -f2 out/joblog.tsv | grep -qx :
}

@test "a host that cannot run the copy uses its own command" {
    subject a.csv
    mkdir own
    ln -s "$OPAM_BIN/opam-coevo" own
    wrap_coevo
    echo '[[ -z $SSH_CONNECTION ]] || exit 126' >hook
    unset SSH_CONNECTION
    study HOSTS=hosts METHODS=opam RUNS=1
    opam-coevo --method opam --cycles 5 a.csv | searched out/fronts.csv
}

@test "a method of one's own travels to the host, with the files that its command names" {
    subject a.csv
    mkdir 'my code'
    table 'my code/order.csv' order 't;s;r;q;p'
    table 'my code/method' '#!/bin/sh' 'test -s "$OPAM_ARRIVALS" && cat "$1"'
    chmod +x 'my code/method'
    local methods="dm \"mine='my code/method' 'my code/order.csv'\""
    study METHODS="$methods" OUT=here RUNS=1
    study METHODS="$methods" HOSTS=hosts RUNS=1
    same_tables out here
    equal "$(grep -c ',mine,.*t;s;r;q;p' out/fronts.csv) $(cut -f2 out/joblog.tsv | grep -c 'ssh.conf test')" "1 2"
    equal "$(ls -A remote)" ""
}
