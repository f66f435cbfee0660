# shellcheck shell=bash
# Adds up what the runners of tests report, for one line at the end.

passed=0 failed=0 skipped=0

# Prints how many tests passed, failed and were skipped, by the output of cargo test, Node.js or a script's checks.
count_results() {
    awk '/^test result: / { passed += $4; failed += $6; skipped += $8 }
         /^ℹ pass [0-9]+$/ { passed += $3 }
         /^ℹ (fail|cancelled) [0-9]+$/ { failed += $3 }
         /^ℹ skipped [0-9]+$/ { skipped += $3 }
         /^ok: / { passed++ }
         END { print passed + 0, failed + 0, skipped + 0 }'
}

# Runs a command, and counts its tests. One that fails and names no test, as when it does not compile, counts as one.
tallied() {
    local log status=0 counts start=$SECONDS
    log=$(mktemp)
    "$@" | tee "$log" || status=$?
    read -ra counts < <(count_results <"$log")
    rm "$log"
    ((status == 0 || counts[1] > 0)) || counts[1]=1
    passed=$((passed + counts[0])) failed=$((failed + counts[1])) skipped=$((skipped + counts[2]))
    step "That took $((SECONDS - start)) s"
}

# Takes a test and the reason.
skip() {
    echo "$1 ... skipped, $2"
    skipped=$((skipped + 1))
}

# Fails if any test did.
report_tally() {
    echo "$passed passed, $failed failed, $skipped skipped"
    ((failed == 0))
}
