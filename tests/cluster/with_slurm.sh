#!/usr/bin/env bash
# Runs a command beside a private one-node Slurm. Needs root.
#
# The daemons live in their own network, mount and process namespaces. They see only loopback, never read
# or change the machine's Slurm configuration, and die with this script.
set -euo pipefail

fail() {
  echo "error: $*" >&2
  exit 1
}

install_packages() {
  local wanted=(slurmctld slurmd slurm-client munge iproute2) missing=() package
  command -v apt-get > /dev/null || fail "this test installs Slurm with apt-get, which is not here"
  for package in "${wanted[@]}"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2> /dev/null)" = installed ] || missing+=("$package")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0
  if [[ "${missing[*]}" == *slurm* ]] && { command -v sbatch > /dev/null || [ -e /etc/slurm/slurm.conf ]; }; then
    fail "this machine has its own Slurm, and installing ${missing[*]} could disturb it; use another machine"
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "${missing[@]}" > /dev/null
}

start_daemons() {
  local host=distshrink-node
  hostname "$host"
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # without a second address, name lookups in the daemons fail
  echo "127.0.0.1 localhost $host" > "$SCRATCH/hosts"
  mount --bind "$SCRATCH/hosts" /etc/hosts
  # The job-step plugin drops SLURM_CONF, so the configuration must sit at the default path.
  mount -t tmpfs none /etc/slurm
  mount -t tmpfs -o mode=755 none /run
  mkdir /run/munge /run/state /run/spool
  cat > /etc/slurm/slurm.conf << END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
MpiDefault=none
StateSaveLocation=/run/state
SlurmdSpoolDir=/run/spool
SlurmdParameters=config_overrides
GresTypes=scratch
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000 Features=quick Gres=scratch:no_consume:4
PartitionName=unused Nodes=$host Default=YES State=DOWN
PartitionName=work Nodes=$host
END
  unset SLURM_CONF
  mungekey --create --keyfile /run/munge/key
  munged --force --key-file /run/munge/key --log-file /run/munge/log --seed-file /run/munge/seed
  slurmctld -D > "$SCRATCH/slurmctld.log" 2>&1 &
  slurmd -D > "$SCRATCH/slurmd.log" 2>&1 &
  for _ in $(seq 60); do
    [ "$(sinfo --noheader --partition work --format %t 2> /dev/null)" != idle ] || return 0
    sleep 1
  done
  cat "$SCRATCH"/*.log >&2
  fail "Slurm did not start"
}

if [ "${1:-}" = --inside ] && [ $$ -eq 1 ]; then
  shift
  start_daemons
  DISTSHRINK_PRIVATE_SLURM=1 "$@"
  exit
fi

[ "$(id -u)" -eq 0 ] || fail "starting Slurm needs root; plain \`make test\` does not"
install_packages
SCRATCH=$(mktemp -d)
export SCRATCH
trap 'rm -r "$SCRATCH"' EXIT
unshare --net --mount --uts --pid --fork --kill-child --mount-proc "$0" --inside "$@"
