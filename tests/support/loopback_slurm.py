"""A real Slurm with one node, in namespaces of its own. Its only network is loopback, and it ends with its block."""

import os
import subprocess
import time
from contextlib import contextmanager

import psutil

SLURM_CONF = """
ClusterName=loopback
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
GresTypes=gpu
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=32000 Gres=gpu:1
PartitionName=all Nodes=localhost Default=YES
"""
GRES_CONF = "Name=gpu File=/dev/null\n"  # enough for the scheduler to grant a GPU

START = """
mount --bind . /etc/slurm  # Snakemake's job step drops SLURM_CONF
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # glibc resolves no name while 127.0.0.1 is the only address
munged --force --key-file=munge.key --socket="$PWD/munge.socket" --pid-file=munge.pid --seed-file=munge.seed \
    --log-file=munge.log
slurmctld -D &
slurmd -D &
wait
"""
NAMESPACES = "--net", "--mount", "--uts", "--pid"


def wait_until(condition, seconds=600):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.5)


class Cluster:
    def __init__(self, first_process, environment):
        self._enter = ["nsenter", f"--target={first_process}", *NAMESPACES]
        self._environment = environment

    def start(self, *command, cwd, **options):
        inside = [*self._enter, "env", f"--chdir={cwd}", *map(str, command)]
        return subprocess.Popen(inside, env=self._environment, **options)

    def ask(self, *command):
        return self.start(*command, cwd="/", stdout=subprocess.PIPE, text=True).communicate(timeout=60)[0]

    def jobs(self, comment):
        """Every job so far whose comment holds these words, oldest first, with the fields that scontrol shows."""
        lines = self.ask("scontrol", "--oneliner", "show", "jobs").splitlines()
        jobs = [dict(word.split("=", 1) for word in line.split() if "=" in word) for line in lines]
        return sorted((job for job in jobs if comment in job.get("Comment", "")), key=lambda job: int(job["JobId"]))


@contextmanager
def cluster(folder):
    (folder / "slurm.conf").write_text(SLURM_CONF.format(folder=folder))
    (folder / "gres.conf").write_text(GRES_CONF)
    (folder / "munge.key").touch(mode=0o600)
    (folder / "munge.key").write_bytes(os.urandom(64))
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("SLURM", "SBATCH"))}
    command = ["unshare", *NAMESPACES, "--fork", "--kill-child", "--mount-proc", "sh", "-ec", START]
    with (
        (folder / "daemons.log").open("w") as log,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log) as daemons,
    ):
        try:
            wait_until((folder / "slurmd.pid").exists, 60)
            started = Cluster(psutil.Process(daemons.pid).children()[0].pid, environment)
            wait_until(lambda: "idle" in started.ask("sinfo", "--format=%T").split(), 60)
            yield started
        finally:
            daemons.kill()  # and with the first process of a namespace, all others
