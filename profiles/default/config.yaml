cores: all
# After a kill, the same command goes on. Every write is atomic and each run has its own lock.
nolock: true
rerun-incomplete: true
# A rule's `run:` only launches a process, so it needs no Snakemake of its own around it.
force-use-threads: true
# Each file in results/ holds a hash of the code and the inputs that it was made from.
rerun-triggers: [mtime, params]
scheduler: greedy
quiet: [rules, host]
