#!/usr/bin/env bash
# Runs a command beside a Slurm of one node, which ends with it. It needs root.
#
#     cluster.sh COMMAND...
#
# The daemons have a network, processes, keys and files of their own, so they meet no Slurm that the machine may have.
set -euo pipefail
if [[ -z ${HOMCERT_SLURM:-} ]]; then
  HOMCERT_SLURM=$(mktemp -d)
  export HOMCERT_SLURM
  trap 'rm -rf "$HOMCERT_SLURM"' EXIT
  unshare --net --mount --pid --mount-proc --kill-child "$0" "$@"
  exit
fi
top=$HOMCERT_SLURM
chmod 755 "$top"
mkdir "$top"/{state,spool}

# Slurm looks its addresses up in a way that finds none on a machine with only 127.0.0.1.
ip link set lo up
ip address add 127.0.0.2/8 dev lo

mungekey --create --keyfile "$top/munge.key"
munged --force --socket "$top/munge" --key-file "$top/munge.key" --pid-file "$top/munge.pid" \
  --log-file "$top/munge.log" --seed-file "$top/munge.seed"

# Snakemake's jobs drop SLURM_CONF, so the settings lie in the usual place, where only these processes see them.
unset SLURM_CONF
mount -t tmpfs none /etc/slurm
# Memory is watched once a second, which needs no control groups.
cat >/etc/slurm/slurm.conf <<END
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.2)
SlurmUser=root
AuthInfo=socket=$top/munge
StateSaveLocation=$top/state
SlurmdSpoolDir=$top/spool
SlurmctldPidFile=$top/slurmctld.pid
SlurmdPidFile=$top/slurmd.pid
SlurmctldLogFile=$top/slurmctld.log
SlurmdLogFile=$top/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$top/jobs.txt
MailProg=/bin/true
MinJobAge=86400
KillWait=2
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=1
JobAcctGatherParams=OverMemoryKill
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.2 CPUs=2 RealMemory=8000
PartitionName=short Nodes=node Default=YES State=UP
END
slurmctld
slurmd -N node
for _ in {1..60}; do
  [[ $(sinfo --noheader --format %t 2>/dev/null) != idle ]] || { "$@"; exit; }
  sleep 1
done
echo "Slurm did not start:" >&2
tail "$top"/*.log >&2
exit 2
