# shellcheck shell=sh
# Functions shared by the scripts that install system packages.

have() { command -v "$1" >/dev/null 2>&1; }

fail() {
	echo "$*" >&2
	exit 1
}

# package_manager prints the name of this system's, if it is one we know.
package_manager() {
	for manager in apt-get dnf zypper pacman apk brew; do
		if have "$manager"; then
			echo "$manager"
			return
		fi
	done
}

as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	elif have sudo; then
		sudo "$@"
	else
		fail "There is no sudo here. As root, run: $*"
	fi
}

# install_packages says what it is about to install, and installs it.
install_packages() {
	manager=$(package_manager)
	if [ -z "$manager" ] || [ -n "${NO_INSTALL:-}" ]; then
		fail "Missing, and not installed for you: $*"
	fi
	echo "Installing with $manager, because it is missing: $*" >&2
	case $manager in
	apt-get)
		# One unreachable source should not stop an install from the others.
		as_root apt-get update -qq || true
		as_root env DEBIAN_FRONTEND=noninteractive \
			apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
		;;
	dnf) as_root dnf install -y "$@" ;;
	zypper) as_root zypper --non-interactive install "$@" ;;
	pacman) as_root pacman -S --needed --noconfirm "$@" ;;
	apk) as_root apk add "$@" ;;
	brew) brew install "$@" ;;
	esac
}

# postgres_major prints the newest usable version of the server, or nothing.
# It looks where store/local/programs.go does.
postgres_major() {
	for program in "${FIELDBOOK_POSTGRES_BIN:-}/postgres" "$(command -v postgres)" \
		/usr/lib/postgresql/*/bin/postgres \
		/usr/bin/postgres \
		/usr/pgsql-*/bin/postgres \
		/usr/lib64/pgsql/postgresql-*/bin/postgres \
		/opt/pgsql-*/bin/postgres \
		/usr/libexec/postgresql[0-9]*/postgres \
		/usr/lib/postgresql[0-9]*/bin/postgres \
		/opt/homebrew/opt/postgresql*/bin/postgres \
		/usr/local/opt/postgresql*/bin/postgres \
		/home/linuxbrew/.linuxbrew/opt/postgresql*/bin/postgres \
		/Applications/Postgres.app/Contents/Versions/*/bin/postgres \
		/Library/PostgreSQL/*/bin/postgres \
		/usr/local/pgsql/bin/postgres; do
		if [ -x "$program" ]; then "$program" --version; fi
	done | awk '$3 + 0 >= 15 && $3 + 0 > newest { newest = int($3) } END { if (newest) print newest }'
}
