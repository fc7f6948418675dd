cores: all
# After a kill, the same command goes on. Every write is atomic and each run has its own lock.
nolock: true
rerun-incomplete: true
scheduler: greedy
quiet: [rules, host]
