# Precedes the blocks of a page. TEST_ADDRESS is that of the test's own demo.
set -euo pipefail

# fail also leaves a mark, since the shell overlooks a failure inside an argument.
fail() {
  echo "FAILED: $*" >&2
  exit 1
}

command_not_found_handle() { fail "there is no command $1"; }

# briefly runs a command that does not end by itself, until its output has a pattern.
briefly() {
  local ready=$1 output pid
  shift
  output=$(mktemp)
  "$@" >"$output" 2>&1 &
  pid=$!
  until grep -qE "$ready" "$output" || ! kill -0 $pid 2>/dev/null; do sleep 0.05; done
  kill $pid 2>/dev/null || fail "$* ended: $(cat "$output")"
  wait $pid || [ $? = 143 ] || fail "$*: $(cat "$output")"
  ! grep -q '^error:' "$output" || fail "$*: $(cat "$output")"
}

pressmark() {
  case " $* " in
  " serve "* | " demo "*) briefly 'http://127\.0\.0\.1:' env PRESSMARK_DATA="$(mktemp -du)" pressmark "$@" ;;
  *" --watch "*) briefly 'Baked|^error:' env pressmark "$@" ;;
  *) command pressmark "$@" || fail "pressmark $*" ;;
  esac
}

bin/pressmark() { pressmark "$@"; }

# curl reaches only the test's demo, whatever host it is given.
curl() {
  local run=(env curl -q --noproxy '*' --connect-to "::$TEST_ADDRESS" --fail-with-body --no-progress-meter)
  case " $* " in
  *" -N "*) briefly '^data: ' "${run[@]}" "$@" ;;
  *) "${run[@]}" "$@" || fail "curl $*" ;;
  esac
}
