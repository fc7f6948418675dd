"""Sharing one computer's cores among the jobs of a command.

Snakemake decides which job is due, but it books a fixed number of cores for a whole job and starts a new interpreter
for each. Our jobs are short, and often wait for a compiler or for their last run. Three parts fill that gap:

- `core_slots` lets jobs overlap, while no more processes compute than there are cores.
- `fork_server` starts a job from a process that has imported the libraries already.
- `pool` spreads the runs of one job over worker processes.
"""
